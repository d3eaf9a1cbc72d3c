package dev.holdfast.exec.io.detect;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Names as people write them: {@code Order ID}, {@code orderId} and {@code order_id} are the same.
 */
public final class LooseNames {
    private static final Pattern IGNORED = Pattern.compile("[^\\p{L}\\p{N}]");

    private LooseNames() {}

    public static String key(String name) {
        return IGNORED.matcher(Normalizer.normalize(name, Normalizer.Form.NFKC))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
    }

    /**
     * Looks a name up: the things that have exactly that name, or else those that have it loosely.
     */
    public static <T> Function<String, List<T>> index(List<T> things, Function<T, String> name) {
        Map<String, List<T>> exact = things.stream().collect(Collectors.groupingBy(name));
        Map<String, List<T>> loose =
                things.stream().collect(Collectors.groupingBy(thing -> key(name.apply(thing))));
        loose.remove("");
        return wanted ->
                exact.getOrDefault(wanted.strip(), loose.getOrDefault(key(wanted), List.of()));
    }
}
