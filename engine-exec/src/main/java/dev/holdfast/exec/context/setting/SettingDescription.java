package dev.holdfast.exec.context.setting;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What {@code pg_settings} says of a parameter, apart from its value.
 *
 * @param choices the values that it takes, if they are a few words
 */
public record SettingDescription(
        String name,
        String initial,
        boolean changeable,
        @Nullable List<String> choices,
        boolean isDuration) {
    private static final Pattern SIZE = Pattern.compile("(\\d{1,9}) *([kMGT])B");

    /** In the order of their names. */
    public static List<SettingDescription> all() {
        List<SettingDescription> all = new ArrayList<>();
        for (Setting setting : Setting.values()) {
            SettingDescription described = setting.describe();
            all.add(described);
            if (described.name.startsWith("default_transaction_")) {
                all.add(
                        new SettingDescription(
                                described.name.substring("default_".length()),
                                described.initial,
                                true,
                                described.choices,
                                false));
            }
        }
        for (String name : TuningSettings.names()) {
            String initial = Objects.requireNonNull(TuningSettings.initial(name));
            all.add(new SettingDescription(name, initial, true, null, initial.matches("\\d+s")));
        }
        all.sort(Comparator.comparing(SettingDescription::name, String.CASE_INSENSITIVE_ORDER));
        return all;
    }

    public @Nullable String unit() {
        return isDuration ? "ms" : SIZE.matcher(initial).matches() ? "kB" : null;
    }

    public String type() {
        if (choices != null) {
            return "enum";
        } else if (unit() != null || initial.matches("-?\\d+")) {
            return "integer";
        }
        return initial.matches("on|off")
                ? "bool"
                : changeable && initial.matches("\\d+\\.\\d+") ? "real" : "string";
    }

    /** A value as SHOW gives it, as a number of its {@link #unit}. */
    public String inBaseUnit(String value) {
        Matcher size = SIZE.matcher(value);
        if (unit() != null && size.matches()) {
            return Long.toString(
                    Long.parseLong(size.group(1)) << (10 * "kMGT".indexOf(size.group(2))));
        }
        try {
            return isDuration ? Long.toString(SettingText.millis(value)) : value;
        } catch (IllegalArgumentException keptUnread) {
            return value;
        }
    }
}
