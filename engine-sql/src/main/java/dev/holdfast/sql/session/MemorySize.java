package dev.holdfast.sql.session;

import java.util.Locale;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The one way to write a memory budget, in a URL and on the command line. */
public final class MemorySize {
    private static final Pattern SIZE = Pattern.compile("([1-9]\\d{0,17})([kmgt])b?");

    private MemorySize() {}

    /** The bytes in a size such as 512m, or empty. A unit is needed: a bare 512 is a slip. */
    public static OptionalLong parse(String text) {
        Matcher size = SIZE.matcher(text.toLowerCase(Locale.ROOT));
        if (!size.matches()) {
            return OptionalLong.empty();
        }
        long count = Long.parseLong(size.group(1));
        int shift = 10 * ("kmgt".indexOf(size.group(2)) + 1);
        return count <= Long.MAX_VALUE >> shift
                ? OptionalLong.of(count << shift)
                : OptionalLong.empty();
    }
}
