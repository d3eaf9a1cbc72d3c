package dev.holdfast.exec.expr.regex;

import com.google.re2j.Pattern;
import dev.holdfast.core.error.SqlState;

/**
 * What a pattern's flags say.
 *
 * @param literal whether no character of the pattern is special
 * @param expanded whether spaces and comments in the pattern are ignored
 * @param stopsAtLines whether a dot and a negated class do not match a newline
 * @param anchorsLines whether ^ and $ also match at a newline
 */
record RegexOptions(
        boolean anyCase,
        boolean literal,
        boolean expanded,
        boolean stopsAtLines,
        boolean anchorsLines) {
    /**
     * The first {@code given} flags are a function's argument, and the rest stood in the pattern. A
     * later flag overrides an earlier one.
     */
    static RegexOptions of(String flags, int given) {
        char lines = 's';
        for (int i = 0; i < flags.length(); i++) {
            char flag = flags.charAt(i);
            if (flag == 'b' || flag == 'e') {
                throw Regex.unsupported("the option " + flag);
            }
            if ("cimnpqstwx".indexOf(flag) < 0) {
                throw i < given
                        ? SqlState.INVALID_PARAMETER_VALUE.error(
                                "invalid regular expression option: \"" + flag + "\"")
                        : Regex.invalid("invalid embedded option");
            }
            lines = "mnpsw".indexOf(flag) >= 0 ? flag : lines;
        }
        return new RegexOptions(
                flags.lastIndexOf('i') > flags.lastIndexOf('c'),
                flags.contains("q"),
                flags.lastIndexOf('x') > flags.lastIndexOf('t'),
                lines != 's' && lines != 'w',
                lines != 's' && lines != 'p');
    }

    int re2Flags() {
        return (anyCase ? Pattern.CASE_INSENSITIVE : 0)
                | (stopsAtLines ? 0 : Pattern.DOTALL)
                | (anchorsLines ? Pattern.MULTILINE : 0);
    }
}
