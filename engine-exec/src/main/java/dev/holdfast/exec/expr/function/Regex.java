package dev.holdfast.exec.expr.function;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A compiled regular expression. It matches in linear time, and refuses where RE2 would not answer
 * as PostgreSQL does.
 */
final class Regex {
    /**
     * A pattern in RE2's syntax.
     *
     * @param lazy whether it has a non-greedy quantifier
     * @param unsureOfExtent whether RE2 may match more or less of the text than PostgreSQL
     * @param unsureOfGroups whether RE2 may share a match among the groups in another way
     * @param wordEdges whether it tests for the edge of a word, which RE2 knows for ASCII alone
     */
    record Translation(
            String pattern,
            boolean lazy,
            boolean unsureOfExtent,
            boolean unsureOfGroups,
            boolean wordEdges) {}

    private record Key(String source, String flags) {}

    private static final int CACHED_PATTERNS = 256;
    private static final Map<Key, Regex> CACHE = new ConcurrentHashMap<>();
    private static final Pattern OPTIONS = Pattern.compile("\\(\\?([a-z]+)\\)");

    private final Translation translation;
    private final Pattern pattern;

    private Regex(Key key) {
        String source = key.source.startsWith("***:") ? key.source.substring(4) : key.source;
        String flags = key.flags;
        Matcher options = OPTIONS.matcher(source);
        if (!flags.contains("q") && source.startsWith("***=")) {
            flags += "q";
            source = source.substring(4);
        } else if (!flags.contains("q") && options.lookingAt()) {
            flags += options.group(1);
            source = source.substring(options.end());
        }
        requireKnown(flags, key.flags.length());
        boolean byLine =
                Math.max(flags.lastIndexOf('n'), flags.lastIndexOf('m')) > flags.lastIndexOf('s');
        this.translation =
                flags.contains("q")
                        ? new Translation(Pattern.quote(source), false, false, false, false)
                        : RegexTranslator.translate(source, byLine);
        try {
            this.pattern =
                    Pattern.compile(
                            translation.pattern,
                            (byLine ? Pattern.MULTILINE : Pattern.DOTALL)
                                    | (translation.lazy ? 0 : Pattern.LONGEST_MATCH)
                                    | (flags.lastIndexOf('i') > flags.lastIndexOf('c')
                                            ? Pattern.CASE_INSENSITIVE
                                            : 0));
        } catch (PatternSyntaxException e) {
            throw invalid(e.getDescription());
        }
    }

    static Regex of(String source, String flags) {
        if (CACHE.size() > CACHED_PATTERNS) {
            CACHE.clear();
        }
        return CACHE.computeIfAbsent(new Key(source, flags), Regex::new);
    }

    boolean isFoundIn(String text) {
        return matcher(text).find();
    }

    /** A matcher for a caller that uses where the matches start and end. */
    Matcher locate(String text) {
        if (translation.unsureOfExtent) {
            throw unsupported("extracting text with both greedy and non-greedy parts");
        }
        return matcher(text);
    }

    @Nullable String group(Matcher match, int group) {
        // A group that is the whole match cannot have been chosen otherwise.
        if (group > 0
                && translation.unsureOfGroups
                && !(match.groupCount() == 1 && match.group().equals(match.group(1)))) {
            throw unsupported("extracting a group beside alternatives that can begin alike");
        }
        return match.group(group);
    }

    static SqlException invalid(String reason) {
        return SqlState.INVALID_REGULAR_EXPRESSION.error("invalid regular expression: " + reason);
    }

    static SqlException unsupported(String feature) {
        return SqlState.FEATURE_NOT_SUPPORTED.error(
                feature + " is not supported in a regular expression");
    }

    private Matcher matcher(String text) {
        if (translation.wordEdges
                && text.codePoints()
                        .anyMatch(point -> point >= 0x80 && Character.isAlphabetic(point))) {
            throw unsupported("\\y or \\Y on letters outside ASCII");
        }
        return pattern.matcher(text);
    }

    /**
     * The first {@code given} flags are a function's argument, and the rest stood in the pattern.
     */
    private static void requireKnown(String flags, int given) {
        for (int i = 0; i < flags.length(); i++) {
            char flag = flags.charAt(i);
            if ("bepwx".indexOf(flag) >= 0) {
                throw unsupported("the option " + flag);
            }
            if ("cimnqst".indexOf(flag) < 0) {
                throw i < given
                        ? SqlState.INVALID_PARAMETER_VALUE.error(
                                "invalid regular expression option: \"" + flag + "\"")
                        : invalid("invalid embedded option");
            }
        }
    }
}
