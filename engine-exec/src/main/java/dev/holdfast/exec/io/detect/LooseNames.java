package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.Names;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * Names as people write them: {@code Order ID}, {@code orderId} and {@code order_id} are the same.
 */
public final class LooseNames {
    private static final Pattern IGNORED = Pattern.compile("[^\\p{L}\\p{N}]");

    private LooseNames() {}

    /**
     * A name for SQL that the written one still finds: on one line, without control characters, and
     * short enough.
     */
    public static String identifier(String written) {
        return Names.truncate(printable(written).strip());
    }

    /** The same for a column. One that PostgreSQL keeps for itself gains an underscore. */
    public static String column(String written) {
        String name = identifier(written);
        return name.matches("[xc]m(?:in|ax)|ctid|tableoid") ? name + "_" : name;
    }

    /** With a space in place of whatever would end a line, or command a terminal. */
    public static String printable(String text) {
        char[] letters = text.toCharArray();
        for (int at = 0; at < letters.length; at++) {
            char each = letters[at];
            boolean breaksOrReorders =
                    (each >= 0x2028 && each <= 0x202E) || (each >= 0x2066 && each <= 0x2069);
            letters[at] = Character.isISOControl(each) || breaksOrReorders ? ' ' : each;
        }
        return new String(letters);
    }

    public static String key(String name) {
        StringBuilder ascii = new StringBuilder(name.length());
        for (int at = 0; at < name.length(); at++) {
            char each = name.charAt(at);
            if (each >= 0x80) {
                return IGNORED.matcher(Normalizer.normalize(name, Normalizer.Form.NFKC))
                        .replaceAll("")
                        .toLowerCase(Locale.ROOT);
            } else if (Character.isLetterOrDigit(each)) {
                ascii.append(Character.toLowerCase(each));
            }
        }
        return ascii.toString();
    }

    /**
     * Looks a name up: the things that have exactly that name, or else those that have it loosely.
     */
    public static <T> Function<String, List<T>> index(List<T> things, Function<T, String> name) {
        Map<String, List<T>> exact = new HashMap<>();
        Map<String, List<T>> loose = new HashMap<>();
        for (T thing : things) {
            String spelt = name.apply(thing);
            exact.computeIfAbsent(spelt, first -> new ArrayList<>(1)).add(thing);
            loose.computeIfAbsent(key(spelt), first -> new ArrayList<>(1)).add(thing);
        }
        loose.remove("");
        return wanted -> {
            List<T> found = exact.get(wanted.strip());
            found = found != null ? found : exact.get(identifier(wanted));
            return found != null ? found : loose.getOrDefault(key(wanted), List.of());
        };
    }
}
