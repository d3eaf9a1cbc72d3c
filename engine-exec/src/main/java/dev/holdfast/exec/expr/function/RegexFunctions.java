package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.type.HeapLimit;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.expr.regex.Matches;
import dev.holdfast.exec.expr.regex.Regex;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The operators and functions that take a regular expression. */
public final class RegexFunctions {
    private RegexFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String text : List.of("text", "bpchar")) {
            family.immutable("~(" + text + ",text) bool", "find");
            family.immutable("~*(" + text + ",text) bool", "findAnyCase");
        }
        for (String flags : List.of("", ",text")) {
            family.immutable("regexp_like(text,text" + flags + ") bool", "find");
            family.immutable("regexp_match(text,text" + flags + ") text[]", "match");
            family.immutable("regexp_replace(text,text,text" + flags + ") text", "replace");
            family.immutable("regexp_split_to_array(text,text" + flags + ") text[]", "split");
        }
        family.immutable("regexp_count(text,text) int4", "count");
        family.immutable("regexp_instr(text,text) int4", "position");
        family.immutable("regexp_substr(text,text) text", "firstMatch");
        family.immutable("substring(text,text) text", "firstGroup");
        family.immutable("substring(text,text,text) text", "markedPart");
    }

    public static boolean find(String text, String regex) {
        return find(text, regex, "");
    }

    public static boolean find(String text, String regex, String flags) {
        return Regex.of(regex, flags).isFoundIn(text);
    }

    public static boolean findAnyCase(String text, String regex) {
        return find(text, regex, "i");
    }

    public static @Nullable List<@Nullable String> match(String text, String regex) {
        return match(text, regex, "");
    }

    public static @Nullable List<@Nullable String> match(String text, String source, String flags) {
        Matches match = Regex.of(source, flags).matches(text, true);
        return match.find(0) ? groups(match) : null;
    }

    public static List<Object> matches(String text, String regex) {
        return matches(text, regex, "");
    }

    public static List<Object> matches(String text, String source, String flags) {
        Matches match = Regex.of(source, flags.replace("g", "")).matches(text, true);
        List<Object> rows = new ArrayList<>();
        long bytes = 0;
        for (boolean found = match.find(0);
                found;
                found = flags.contains("g") && findNext(match, text)) {
            bytes += (long) (match.end() - match.start()) * Math.max(1, match.groupCount());
            HeapLimit.requireObjects((rows.size() + 1L) * (match.groupCount() + 2), bytes);
            HeapLimit.built(rows.size());
            rows.add(groups(match));
        }
        return rows;
    }

    private static List<@Nullable String> groups(Matches match) {
        List<@Nullable String> groups = new ArrayList<>();
        for (int group = Math.min(1, match.groupCount()); group <= match.groupCount(); group++) {
            groups.add(match.group(group));
        }
        return groups;
    }

    public static String replace(String text, String regex, String replacement) {
        return replace(text, regex, replacement, "");
    }

    public static String replace(String text, String source, String replacement, String flags) {
        return replace(text, source, replacement, 1, flags.contains("g") ? 0 : 1, flags);
    }

    /** Replaces the match of one number from {@code start} on, or with 0 all of them. */
    static String replace(
            String text, String source, String replacement, int start, int number, String flags) {
        Matches match =
                Regex.of(source, flags.replace("g", "")).matches(text, replacement.contains("\\"));
        StringBuilder result = new StringBuilder();
        int copied = 0;
        int count = 0;
        for (boolean found = RegexSearches.findFrom(match, text, start);
                found;
                found = count != number && findNext(match, text)) {
            if (++count < number) {
                continue;
            }
            expand(replacement, match, result.append(text, copied, match.start()));
            Cancellation.checkIfLong(ValueText.checkedSize(result.length()));
            copied = match.end();
        }
        return result.append(text, copied, text.length()).toString();
    }

    public static List<String> split(String text, String regex) {
        return split(text, regex, "");
    }

    public static List<String> split(String text, String regex, String flags) {
        Regex compiled = Regex.of(regex, flags);
        if (!HeapLimit.isSmall(text.length())) {
            HeapLimit.requireObjects(
                    count(compiled.matches(text, false), text) + 1L, text.length());
        }
        Matches match = compiled.matches(text, false);
        List<String> parts = new ArrayList<>();
        int start = 0;
        for (boolean found = match.find(0); found; found = findNext(match, text)) {
            // An empty match at either end, or just after another match, separates nothing.
            if (match.start() < text.length() && match.end() > start) {
                HeapLimit.built(parts.size());
                parts.add(text.substring(start, match.start()));
                start = match.end();
            }
        }
        parts.add(text.substring(start));
        return parts;
    }

    public static int count(String text, String regex) {
        return count(Regex.of(regex, "").matches(text, false), text);
    }

    private static int count(Matches match, String text) {
        int count = 0;
        for (boolean found = match.find(0); found; found = findNext(match, text)) {
            count++;
        }
        return count;
    }

    public static int position(String text, String regex) {
        Matches match = Regex.of(regex, "").matches(text, false);
        return match.find(0) ? text.codePointCount(0, match.start()) + 1 : 0;
    }

    public static @Nullable String firstMatch(String text, String regex) {
        Matches match = Regex.of(regex, "").matches(text, false);
        return match.find(0) ? match.group(0) : null;
    }

    public static @Nullable String firstGroup(String text, String regex) {
        List<@Nullable String> groups = match(text, regex);
        return groups == null ? null : groups.get(0);
    }

    public static @Nullable String markedPart(String text, String pattern, String escape) {
        return firstGroup(text, PatternFunctions.similarToRegex(pattern, escape));
    }

    /**
     * After an empty match this steps over a whole character, where the matcher itself would split
     * a surrogate pair.
     */
    static boolean findNext(Matches match, String text) {
        int end = match.end();
        return end > match.start()
                ? match.find(end)
                : end < text.length() && match.find(text.offsetByCodePoints(end, 1));
    }

    private static void expand(String replacement, Matches match, StringBuilder out) {
        int at = 0;
        while (at < replacement.length()) {
            int escape =
                    replacement.charAt(at) == '\\' && at + 1 < replacement.length()
                            ? "&123456789\\".indexOf(replacement.charAt(at + 1))
                            : -1;
            if (escape < 0 || escape > 9) {
                out.append(replacement.charAt(at));
            } else if (escape <= match.groupCount()) {
                ValueText.checkedSize(
                        out.append(Objects.requireNonNullElse(match.group(escape), "")).length());
            }

            at += escape < 0 ? 1 : 2;
        }
    }
}
