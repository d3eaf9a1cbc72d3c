package dev.holdfast.exec.expr.function;

import java.util.Arrays;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The Porter2 algorithm, which reduces an English word in lower case to its stem. A y that is a
 * consonant is held as Y.
 */
final class EnglishStemmer {
    private static final Map<String, String> IRREGULAR =
            pairs(
                    "skis=ski skies=sky dying=die lying=lie tying=tie idly=idl gently=gentl ugly=ugli early=earli only=onli singly=singl sky=sky news=news howe=howe atlas=atlas cosmos=cosmos bias=bias andes=andes");
    private static final Pattern FINISHED =
            Pattern.compile("(inn|out|cann|herr|earr|even)ing|(proc|exc|succ)eed");
    private static final Pattern PREFIX =
            Pattern.compile("gener|commun|arsen|past|univers|later|emerg|organ");
    private static final Pattern SYLLABLE = Pattern.compile("[aeiouy][^aeiouy]");
    private static final Pattern SHORT_END =
            Pattern.compile("(.*[^aeiouy][aeiouy][^aeiouywxY])|[aeiouy][^aeiouy]|.*past");
    private static final Map<String, String> DERIVATIONS =
            pairs(
                    "tional=tion enci=ence anci=ance abli=able entli=ent izer=ize ization=ize ational=ate ation=ate ator=ate alism=al aliti=al alli=al fulness=ful ousli=ous ousness=ous iveness=ive iviti=ive biliti=ble bli=ble ogist=og ogi=og fulli=ful lessli=less li=");
    private static final Map<String, String> ADJECTIVES =
            pairs("tional=tion ational=ate alize=al icate=ic iciti=ic ical=ic ful= ness= ative=");
    private static final Map<String, String> RESIDUES =
            pairs(
                    "al= ance= ence= er= ic= able= ible= ant= ement= ment= ent= ism= ate= iti= ous= ive= ize= ion=");

    private String word;

    /** Where the algorithm's regions R1 and R2 begin. */
    private final int first;

    private final int second;

    private EnglishStemmer(String original) {
        word = original.replaceAll("(^|[aeiou])y", "$1Y").replace("yy", "yY");
        Matcher prefix = PREFIX.matcher(word);
        first = prefix.lookingAt() ? prefix.end() : afterSyllable(0);
        second = afterSyllable(first);
    }

    static String stem(String word) {
        return word.length() < 3
                ? word
                : IRREGULAR.containsKey(word)
                        ? IRREGULAR.get(word)
                        : new EnglishStemmer(word).run();
    }

    private String run() {
        if (word.endsWith("sses")) {
            cut(2);
        } else if (word.endsWith("ied") || word.endsWith("ies")) {
            cut(word.length() > 4 ? 2 : 1);
        } else if (word.matches(".*[aeiouy].*[^us]s")) {
            cut(1);
        }
        if (!FINISHED.matcher(word).matches()) {
            removeTense();
            word = word.replaceFirst("(?<=.[^aeiouy])[yY]$", "i");
            replace(DERIVATIONS, first);
            replace(ADJECTIVES, first);
            replace(RESIDUES, second);
            int last = word.length() - 1;
            if (word.endsWith("e")
                    ? last >= second
                            || (last >= first
                                    && !SHORT_END.matcher(word.substring(0, last)).matches())
                    : word.endsWith("ll") && last >= second) {
                cut(1);
            }
        }
        return word.replace('Y', 'y');
    }

    private void removeTense() {
        String bare = word.replaceFirst("(eed|ed|ing)(ly)?$", "");
        if (word.startsWith("eed", bare.length())) {
            word = bare.length() >= first ? bare + "ee" : word;
        } else if (bare.length() < word.length() && bare.matches(".*[aeiouy].*")) {
            word = bare;
            if (word.matches(".*([bdfgmnprt])\\1")) {
                cut(word.matches("[aeo]..") ? 0 : 1);
            } else if (word.matches(".*(at|bl|iz)")
                    || (first == word.length() && SHORT_END.matcher(word).matches())) {
                word += "e";
            }
        }
    }

    /** Replaces the longest of the suffixes that the word has, if that lies in the region. */
    private void replace(Map<String, String> suffixes, int region) {
        for (int at = 0; at < word.length(); at++) {
            String replacement = suffixes.get(word.substring(at));
            if (replacement != null) {
                boolean allowed =
                        at >= region
                                && switch (word.substring(at)) {
                                    case "ogi" -> word.charAt(at - 1) == 'l';
                                    case "li" -> "cdeghkmnrt".indexOf(word.charAt(at - 1)) >= 0;
                                    case "ion" -> "st".indexOf(word.charAt(at - 1)) >= 0;
                                    case "ative" -> at >= second;
                                    default -> true;
                                };
                word = allowed ? word.substring(0, at) + replacement : word;
                return;
            }
        }
    }

    private int afterSyllable(int from) {
        Matcher syllable = SYLLABLE.matcher(word);
        return syllable.find(from) ? syllable.end() : word.length();
    }

    private void cut(int letters) {
        word = word.substring(0, word.length() - letters);
    }

    private static Map<String, String> pairs(String list) {
        return Arrays.stream(list.split(" ", -1))
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }
}
