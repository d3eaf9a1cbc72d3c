package dev.holdfast.exec.io.xlsx;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;

/**
 * What the number format of a style says about a cell's number. A date is stored as a count of
 * days, and nothing else marks it.
 *
 * @param digits how many digits a whole number is padded to with zeros, as a postal code is
 */
record NumberStyle(Kind kind, int digits) {
    enum Kind {
        NUMBER,
        DATE,
        TIME,
        ELAPSED
    }

    static final NumberStyle GENERAL = new NumberStyle(Kind.NUMBER, 0);

    private static final int MAX_STYLES = 1 << 20;
    private static final int MAX_FORMATS = 1 << 16;
    private static final int MAX_CODE = 1024;
    private static final Pattern LITERALS = Pattern.compile("\"[^\"]*+\"|[\\\\_*].");
    private static final Pattern ZEROS = Pattern.compile("[0 ()-]++");
    private static final Pattern ELAPSED = Pattern.compile("\\[(?:h++|m++|s++)]");

    /** Colours, conditions and locales, and words whose letters are no part of a date. */
    private static final Pattern OTHER =
            Pattern.compile("\\[[^\\]]*+]|general|standard|g/\\p{L}*+|am/pm|a/p|e[-+]");

    /** The styles that cells refer to by index. */
    static List<NumberStyle> read(XmlPart xml) throws IOException {
        if (!xml.hasRoot("styleSheet")) {
            throw xml.damaged("it lists no styles");
        }
        Map<Integer, NumberStyle> formats = new HashMap<>();
        List<Integer> formatIds = new ArrayList<>();
        while (xml.nextChild(1)) {
            boolean ofFormats = xml.is("numFmts");
            for (boolean wanted = ofFormats || xml.is("cellXfs"); wanted && xml.nextChild(2); ) {
                int id = xml.number(Objects.requireNonNullElse(xml.attribute("numFmtId"), "0"));
                if (formats.size() == MAX_FORMATS || formatIds.size() == MAX_STYLES) {
                    throw new IOException(
                            "it has more than "
                                    + MAX_STYLES
                                    + " styles or "
                                    + MAX_FORMATS
                                    + " number formats, which are the limits");
                } else if (ofFormats) {
                    formats.put(id, ofCode(xml.required("formatCode")));
                } else {
                    formatIds.add(id);
                }
            }
        }
        xml.finish();
        return formatIds.stream()
                .map(id -> formats.containsKey(id) ? formats.get(id) : builtIn(id))
                .toList();
    }

    /** Those from 27 to 36 and from 50 on are of East Asian locales and of Thai. */
    private static NumberStyle builtIn(int id) {
        if (id == 46 || id == 79) {
            return new NumberStyle(Kind.ELAPSED, 0);
        }
        if ((id >= 18 && id <= 21)
                || id == 32
                || id == 33
                || id == 45
                || id == 47
                || id == 75
                || id == 76
                || id == 78
                || id == 80) {
            return new NumberStyle(Kind.TIME, 0);
        }
        return (id >= 14 && id <= 22)
                        || (id >= 27 && id <= 36)
                        || (id >= 50 && id <= 58)
                        || (id >= 71 && id <= 81)
                ? new NumberStyle(Kind.DATE, 0)
                : GENERAL;
    }

    /**
     * A code has sections for positive and negative numbers, zero and text. The first that shows a
     * value decides.
     */
    private static NumberStyle ofCode(String written) {
        if (written.length() > MAX_CODE) {
            return GENERAL;
        }
        String code = LITERALS.matcher(written).replaceAll("").toLowerCase(Locale.ROOT);
        for (String section : code.split(";", -1)) {
            if (ELAPSED.matcher(section).find()) {
                return new NumberStyle(Kind.ELAPSED, 0);
            }
            String shown = OTHER.matcher(section).replaceAll("");
            if (!shown.isBlank() || section.contains("general")) {
                return ofSection(shown);
            }
        }
        return GENERAL;
    }

    private static NumberStyle ofSection(String code) {
        if (ZEROS.matcher(code).matches()) {
            return new NumberStyle(
                    Kind.NUMBER, (int) code.chars().filter(each -> each == '0').count());
        }
        boolean time = code.contains("h") || code.contains("s");
        // Zeros in a date are a fraction of a second, or stand for themselves, as in +00:00.
        boolean mayHaveZeros = code.contains("s.0") || code.contains("yy") || code.contains("h:m");
        if (code.contains("#") || (code.contains("0") && !mayHaveZeros)) {
            // The letters are those of a unit or a currency.
            return GENERAL;
        }
        return code.contains("y") || code.contains("d") || (code.contains("m") && !time)
                ? new NumberStyle(Kind.DATE, 0)
                : time ? new NumberStyle(Kind.TIME, 0) : GENERAL;
    }
}
