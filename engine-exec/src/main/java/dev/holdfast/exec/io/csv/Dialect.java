package dev.holdfast.exec.io.csv;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a file's bytes divide into rows and fields.
 *
 * @param nullTexts an unquoted field of any of these texts is NULL; there is at least one
 * @param defaultText an unquoted field of this text stands for the column's default
 * @param maxRowBytes bounds the memory that an unclosed quote can take
 */
public record Dialect(
        Style style,
        byte delimiter,
        byte quote,
        byte escape,
        List<String> nullTexts,
        @Nullable String defaultText,
        int maxRowBytes) {
    /**
     * The longest row that COPY reads. Its buffer, and the strings made from it, are on the heap.
     */
    public static final int MAX_ROW_BYTES =
            (int) Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 8);

    /** The rules for quotes, escapes and line ends. */
    public enum Style {
        /** PostgreSQL's text format, with backslash escapes. */
        TEXT,
        /** PostgreSQL's CSV, in which a quote may open anywhere in a field. */
        CSV,
        /**
         * CSV as people save it: only a field's first quote opens, line ends may be mixed, and
         * empty rows are passed over.
         */
        SPREADSHEET,
        /** The same, where spaces around a field only line it up. */
        PADDED;

        public String nullText() {
            return this == TEXT ? "\\N" : "";
        }

        public boolean isLenient() {
            return this == SPREADSHEET || this == PADDED;
        }
    }

    /** With COPY's defaults for the text format, or else for CSV. */
    public static Dialect standard(Style style) {
        byte delimiter = (byte) (style == Style.TEXT ? '\t' : ',');
        return new Dialect(
                style,
                delimiter,
                (byte) '"',
                (byte) '"',
                List.of(style.nullText()),
                null,
                MAX_ROW_BYTES);
    }

    /** The text that NULL is written as. */
    public String nullText() {
        return nullTexts.get(0);
    }

    /** The same, with a text that stands for a column's default. */
    public Dialect withDefault(String text) {
        return new Dialect(style, delimiter, quote, escape, nullTexts, text, maxRowBytes);
    }

    /** The same, with other rules for quotes. */
    public Dialect withQuote(char other) {
        return new Dialect(
                style, delimiter, (byte) other, (byte) other, nullTexts, defaultText, maxRowBytes);
    }
}
