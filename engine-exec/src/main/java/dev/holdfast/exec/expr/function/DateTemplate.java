package dev.holdfast.exec.expr.function;

import dev.holdfast.core.type.HeapLimit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Parses the templates by which dates and times are written and read. */
final class DateTemplate {
    /**
     * A field, in capitals, or else a character that stands for itself and has no field.
     *
     * @param bare whether FM asks for no padding
     * @param ordinal TH or th if one follows, else empty
     * @param quoted whether a character stood in double quotes
     */
    record Item(String field, String written, boolean bare, String ordinal, boolean quoted) {}

    private static final List<String> NAMES = List.of("Month", "Mon", "Day", "Dy");

    /** Where one name begins another, the longer comes first. */
    private static final List<String> FIELDS =
            List.of(
                    ("MONTH MON DAY DY A.M. P.M. AM PM A.D. B.C. AD BC HH24 HH12 HH MI SSSSS SSSS SS MS US "
                                    + "FF1 FF2 FF3 FF4 FF5 FF6 Y,YYY YYYY YYY YY Y IYYY IYY IY IW IDDD ID I MM DDD DD D WW W "
                                    + "Q CC J RM TZH TZM TZ OF FX")
                            .split(" ", -1));

    private static final List<String> PREFIXES = List.of("FM", "TM");
    private static final List<String> SUFFIXES = List.of("TH", "SP");

    /** A statement mostly uses one template for all its rows. */
    private static final Map<String, List<Item>> CACHE = new ConcurrentHashMap<>();

    private static final int CACHED_TEMPLATES = 64;
    private static final int LONGEST_CACHED = 256;

    private DateTemplate() {}

    static List<Item> of(String template) {
        if (template.length() > LONGEST_CACHED) {
            return parse(template);
        } else if (CACHE.size() > CACHED_TEMPLATES) {
            CACHE.clear();
        }
        return CACHE.computeIfAbsent(template, DateTemplate::parse);
    }

    /**
     * The first of the keywords that stands at a place, all in capitals or all in small letters.
     */
    static @Nullable String keywordAt(String template, int at, List<String> keywords) {
        for (String keyword : keywords) {
            if (template.regionMatches(true, at, keyword, 0, keyword.length())
                    && (template.startsWith(keyword, at)
                            || template.startsWith(keyword.toLowerCase(Locale.ROOT), at))) {
                return keyword;
            }
        }
        return null;
    }

    /**
     * Hands on one character, or each of a text in double quotes, and returns the place after it.
     */
    static int literalAt(String template, int start, Consumer<String> characters) {
        boolean quoted = template.charAt(start) == '"';
        int at = quoted ? start + 1 : start;
        while (at < template.length() && (quoted ? template.charAt(at) != '"' : at == start)) {
            boolean escape =
                    quoted
                            ? template.charAt(at) == '\\' && at + 1 < template.length()
                            : template.startsWith("\\\"", at);
            int from = escape ? at + 1 : at;
            at = template.offsetByCodePoints(from, 1);
            characters.accept(template.substring(from, at));
        }
        return quoted ? at + 1 : at;
    }

    private static List<Item> parse(String template) {
        HeapLimit.requireObjects(2L * template.length(), 0);
        List<Item> items = new ArrayList<>();
        for (int at = 0; at < template.length(); ) {
            HeapLimit.built(items.size());
            String prefix = keywordAt(template, at, PREFIXES);
            int start = prefix == null ? at : at + 2;
            String field = fieldAt(template, start);
            if (field != null) {
                int end = start + field.length();
                String suffix = keywordAt(template, end, SUFFIXES);
                boolean bare =
                        "FM".equals(prefix)
                                || (prefix != null
                                        && (field.equals("MONTH") || field.equals("DAY")));
                items.add(
                        new Item(
                                field,
                                template.substring(start, end),
                                bare,
                                "TH".equals(suffix) ? template.substring(end, end + 2) : "",
                                false));
                at = suffix == null ? end : end + 2;
            } else if (start < template.length()) {
                boolean quoted = template.charAt(start) == '"';
                at =
                        literalAt(
                                template,
                                start,
                                text -> {
                                    HeapLimit.built(items.size());
                                    items.add(new Item("", text, false, "", quoted));
                                });
            } else {
                break;
            }
        }
        return items;
    }

    private static @Nullable String fieldAt(String template, int at) {
        for (String name : NAMES) {
            if (template.startsWith(name, at)) {
                return name.toUpperCase(Locale.ROOT);
            }
        }
        return keywordAt(template, at, FIELDS);
    }
}
