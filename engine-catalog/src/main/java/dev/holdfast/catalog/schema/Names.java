package dev.holdfast.catalog.schema;

import dev.holdfast.core.memory.Slice;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.function.Predicate;

/** PostgreSQL's rules for identifiers. */
public final class Names {
    private static final int MAX_BYTES = 63;

    /** The keywords that cannot be a bare table or column name. */
    private static final Set<String> RESERVED =
            Set.of(
                    ("all analyse analyze and any array as asc asymmetric authorization binary both case cast check collate collation column concurrently "
                                    + "constraint create cross current_catalog current_date current_role current_schema current_time current_timestamp current_user default deferrable desc distinct do else end "
                                    + "except false fetch for foreign freeze from full grant group having ilike in initially inner intersect into is isnull join lateral leading left like limit localtime "
                                    + "localtimestamp natural not notnull null offset on only or order outer overlaps placing primary references returning right select session_user similar some symmetric "
                                    + "system_user table tablesample then to trailing true union unique user using variadic verbose when where window with")
                            .split(" ", -1));

    private Names() {}

    public static Set<String> reserved() {
        return RESERVED;
    }

    public static boolean isReserved(String word) {
        return RESERVED.contains(word);
    }

    /** The name as SQL text that means exactly it. */
    public static String quote(String name) {
        return isPlain(name) && !isReserved(name) ? name : '"' + name.replace("\"", "\"\"") + '"';
    }

    private static boolean isPlain(String name) {
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            if (!(c == '_' || (c >= 'a' && c <= 'z') || (i > 0 && c >= '0' && c <= '9'))) {
                return false;
            }
        }
        return !name.isEmpty();
    }

    public static String truncate(String name) {
        return name.length() * 3 <= MAX_BYTES ? name : cut(name, MAX_BYTES);
    }

    /** A name with an ending in ASCII, shortened so that both fit. */
    public static String withSuffix(String name, String suffix) {
        return cut(name, MAX_BYTES - suffix.length()) + suffix;
    }

    /** The name {@code table_middle_label}, shortened to fit and numbered until it is free. */
    public static String generate(
            String table, String middle, String label, Predicate<String> taken) {
        for (int attempt = 0; ; attempt++) {
            String suffix = "_" + label + (attempt == 0 ? "" : attempt);
            int room = MAX_BYTES - suffix.length() - (middle.isEmpty() ? 0 : 1);
            int tableBytes = Slice.of(table).length();
            int middleBytes = Slice.of(middle).length();
            while (tableBytes + middleBytes > room) {
                if (tableBytes > middleBytes) {
                    tableBytes--;
                } else {
                    middleBytes--;
                }
            }
            String name =
                    cut(table, tableBytes)
                            + (middle.isEmpty() ? "" : "_" + cut(middle, middleBytes))
                            + suffix;
            if (!taken.test(name)) {
                return name;
            }
        }
    }

    private static String cut(String text, int maxBytes) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        int end = Math.min(maxBytes, bytes.length);
        while (end < bytes.length && (bytes[end] & 0xC0) == 0x80) {
            end--;
        }
        return new String(bytes, 0, end, StandardCharsets.UTF_8);
    }
}
