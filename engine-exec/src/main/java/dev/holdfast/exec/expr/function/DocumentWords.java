package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.type.Lexemes;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits a document into the lexemes of a tsvector. */
final class DocumentWords {
    private static final String PART = "[\\p{L}\\p{M}\\d]";

    /**
     * A tag, which is passed over; an address, a host or a number, which is kept whole; or words
     * with any hyphens.
     */
    private static final Pattern TOKEN =
            Pattern.compile(
                    "</?[a-zA-Z][^<>]{0,2000}+>"
                            + "|(?<whole>(?:\\w[\\w.-]{0,63}+@)?(?:[a-zA-Z\\d][\\w-]{0,62}+\\.){1,16}[a-zA-Z]{2,}+(?!"
                            + PART
                            + ")|\\d++(?:\\.\\d++){1,16}|[-+]\\d++(?:\\.\\d++)?)"
                            + "|(?=\\d*+\\p{L})"
                            + PART
                            + "++(?:-(?=\\d*+\\p{L})"
                            + PART
                            + "++){0,64}|\\d++");

    private static final Set<String> ENGLISH_STOP_WORDS =
            Set.of(
                    """
        i me my myself we our ours ourselves you your yours yourself yourselves he him his
        himself she her hers herself it its itself they them their theirs themselves what which
        who whom this that these those am is are was were be been being have has had having do
        does did doing a an the and but if or because as until while of at by for with about
        against between into through during before after above below to from up down in out on
        off over under again further then once here there when where why how all any both each
        few more most other some such no nor not only own same so than too very s t can will
        just don should now
        """
                            .strip()
                            .split("\\s+", -1));

    private final Lexemes lexemes = new Lexemes();
    private final boolean english;
    private int position;
    private boolean found;

    private DocumentWords(boolean english) {
        this.english = english;
    }

    static Lexemes of(String document, boolean english) {
        return of(List.of(document), english);
    }

    /** One position is left out after each part that has given a lexeme. */
    static Lexemes of(List<String> parts, boolean english) {
        DocumentWords words = new DocumentWords(english);
        for (String part : parts) {
            words.found = false;
            words.read(part);
            words.position += words.found ? 1 : 0;
        }
        return words.lexemes;
    }

    private void read(String document) {
        int steps = 0;
        for (Matcher token = TOKEN.matcher(document); token.find(); ) {
            steps = Cancellation.checkAfter(steps + 1);
            String text = token.group().toLowerCase(Locale.ROOT);
            if (text.startsWith("<")) {
                continue;
            }
            boolean whole = token.group("whole") != null;
            add(text, whole);
            if (!whole && text.contains("-")) {
                for (String part : text.split("-", -1)) {
                    add(part, false);
                }
            }
        }
    }

    private void add(String word, boolean verbatim) {
        if (word.getBytes(StandardCharsets.UTF_8).length > Lexemes.MAX_LEXEME_BYTES) {
            return;
        }
        position++;
        if (!english || verbatim || word.chars().anyMatch(Character::isDigit)) {
            lexemes.add(word, position, 'D');
            found = true;
        } else if (!ENGLISH_STOP_WORDS.contains(word)) {
            lexemes.add(EnglishStemmer.stem(word), position, 'D');
            found = true;
        }
    }
}
