package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Times;
import java.time.Month;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;

/** {@code to_date} and {@code to_timestamp}, which read text by a template. */
public final class DateTemplateReader {
    private final String text;
    private final Map<String, Integer> fields = new HashMap<>();
    private int at;

    private DateTemplateReader(String text, String template) {
        this.text = text;
        Matcher item = DateTemplates.ITEM.matcher(template);
        while (item.find() && at < text.length()) {
            if (item.group("field") != null) {
                boolean adjoined =
                        item.group("bare") == null
                                && item.end() < template.length()
                                && Character.isLetterOrDigit(template.charAt(item.end()))
                                && template.charAt(item.end()) != 'T';
                read(item.group("field").toLowerCase(Locale.ROOT), adjoined);
                at = Math.min(text.length(), at + (item.group("ordinal") == null ? 0 : 2));
            } else if (item.group("quoted") != null) {
                at = Math.min(text.length(), at + item.group("quoted").length());
            } else if (Character.isLetterOrDigit(item.group().charAt(0))
                    || !Character.isLetterOrDigit(text.charAt(at))) {
                at++;
            }
        }
    }

    static void define(BuiltInFunctions.Family family) {
        family.stable("to_date(text,text) date", "toDate");
        family.stable("to_timestamp(text,text) timestamptz", "toTimestamp");
    }

    public static int toDate(String text, String template) {
        return new DateTemplateReader(text, template).date();
    }

    public static long toTimestamp(EvalContext context, String text, String template) {
        DateTemplateReader reader = new DateTemplateReader(text, template);
        return Times.toUtc(Times.timestamp(reader.date(), reader.time()), context.zone());
    }

    private int date() {
        return CalendarFunctions.makeDate(given("yyyy", -1), given("mm", 1), given("dd", 1));
    }

    private long time() {
        int hour = given("hh24", given("hh", 0));
        if (fields.containsKey("hh") || fields.containsKey("pm")) {
            if (hour < 1 || hour > 12) {
                throw SqlState.INVALID_DATETIME_FORMAT.error(
                        "hour \"" + hour + "\" is invalid for the 12-hour clock");
            }
            hour = hour % 12 + 12 * given("pm", 0);
        }
        if (hour > 23 || given("ss", 0) > 59) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error(
                    "date/time field value out of range: \"" + text + "\"");
        }
        return CalendarFunctions.makeTime(hour, given("mi", 0), given("ss", 0)) + given("us", 0);
    }

    /** A field of 0 counts as one that was not given. */
    private int given(String field, int otherwise) {
        int value = fields.getOrDefault(field, 0);
        return value == 0 ? otherwise : value;
    }

    /** A number that is {@code adjoined} by the next field ends after its usual width. */
    private void read(String field, boolean adjoined) {
        while (at < text.length() && text.charAt(at) == ' ') {
            at++;
        }
        switch (field) {
            case "yyyy" -> fields.put(field, Integer.valueOf(digits(field, adjoined ? 4 : 9)));
            case "yy" -> {
                String digits = digits(field, adjoined ? 2 : 9);
                int year = Integer.parseInt(digits);
                fields.put("yyyy", digits.length() > 2 ? year : year + (year < 70 ? 2000 : 1900));
            }
            case "mm", "dd", "hh24", "hh", "hh12", "mi", "ss" ->
                    fields.put(
                            field.replace("12", ""),
                            Integer.valueOf(digits(field, adjoined ? 2 : 9)));
            case "ms", "us" ->
                    fields.put(
                            "us",
                            Integer.valueOf(
                                    StringFunctions.rpad(
                                            digits(field, field.equals("ms") ? 3 : 6), 6, "0")));
            case "am", "pm" -> fields.put("pm", choice(field, List.of("am", "pm")));
            case "month", "mon" ->
                    fields.put(
                            "mm",
                            1
                                    + choice(
                                            field,
                                            Arrays.stream(Month.values())
                                                    .map(
                                                            month ->
                                                                    field.equals("mon")
                                                                            ? month.name()
                                                                                    .substring(0, 3)
                                                                            : month.name())
                                                    .toList()));
            default -> throw DateTemplates.unsupported(field.toUpperCase(Locale.ROOT));
        }
    }

    private String digits(String field, int most) {
        int start = at;
        while (at < Math.min(text.length(), start + most)
                && text.charAt(at) >= '0'
                && text.charAt(at) <= '9') {
            at++;
        }
        if (at == start) {
            throw invalid(field);
        }
        return text.substring(start, at);
    }

    private int choice(String field, List<String> words) {
        for (int i = 0; i < words.size(); i++) {
            if (text.regionMatches(true, at, words.get(i), 0, words.get(i).length())) {
                at += words.get(i).length();
                return i;
            }
        }
        throw invalid(field);
    }

    private SqlException invalid(String field) {
        return SqlState.INVALID_DATETIME_FORMAT.error(
                "invalid value \""
                        + text.substring(at)
                        + "\" for \""
                        + field.toUpperCase(Locale.ROOT)
                        + "\"");
    }
}
