package dev.holdfast.exec.io;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said about a file's form. Whatever is null is worked out.
 *
 * @param firstYear the earliest year that two digits stand for
 * @param dateSerial 1900 or 1904, if a number in a column of dates counts days as a spreadsheet
 *     does
 * @param ignoredColumns names in the header whose fields are not loaded
 * @param strict nothing is guessed: fields and values are read as PostgreSQL's COPY reads them, but
 *     for the options that are given. Only what COPY's own options say is still worked out: the
 *     format, the delimiter, and whether the first line is a header.
 * @param notations those that a schema declares, by the name of their column
 */
public record FormOptions(
        TextLayout layout,
        @Nullable Decimal decimal,
        @Nullable DateOrder dateOrder,
        @Nullable Integer firstYear,
        @Nullable Integer dateSerial,
        List<String> ignoredColumns,
        int maxRowBytes,
        boolean strict,
        Map<String, Notation> notations) {
    public FormOptions(
            TextLayout layout,
            @Nullable Decimal decimal,
            @Nullable DateOrder dateOrder,
            @Nullable Integer firstYear,
            @Nullable Integer dateSerial,
            List<String> ignoredColumns,
            int maxRowBytes,
            boolean strict) {
        this(
                layout,
                decimal,
                dateOrder,
                firstYear,
                dateSerial,
                ignoredColumns,
                maxRowBytes,
                strict,
                Map.of());
    }

    public FormOptions with(TextLayout other) {
        return new FormOptions(
                other,
                decimal,
                dateOrder,
                firstYear,
                dateSerial,
                ignoredColumns,
                maxRowBytes,
                strict,
                notations);
    }

    /** The user has said nothing. */
    public static final FormOptions NONE =
            new FormOptions(
                    new TextLayout(null, null, null, null, List.of(), null, 0),
                    null,
                    null,
                    null,
                    null,
                    List.of(),
                    16 << 20,
                    false);

    /**
     * How delimited text divides into rows and fields.
     *
     * @param nullTexts the texts that stand for NULL, or none if the user has named none
     * @param skippedLines lines at the top that are passed over unread
     */
    public record TextLayout(
            @Nullable Charset charset,
            @Nullable Character delimiter,
            @Nullable Character quote,
            @Nullable Character escape,
            List<String> nullTexts,
            @Nullable Boolean header,
            int skippedLines) {
        /** The quote of a file that has none: a line feed ends a field before it can open one. */
        public static final char NO_QUOTE = '\n';
    }

    /** The mark before a number's fraction. */
    public enum Decimal {
        POINT,
        COMMA
    }

    /** The order of day, month and year. */
    public enum DateOrder {
        DMY,
        MDY,
        YMD
    }

    /**
     * How a schema says that a column's values are written.
     *
     * @param missing the texts that stand for NULL, in quotes or not
     * @param reading gives a value as PostgreSQL writes it, or throws; null if that is worked out
     * @param plain whether a value in PostgreSQL's usual form is never missing, and means the same
     * @param skipsInitialSpace whether spaces before a value are no part of it
     */
    public record Notation(
            Set<String> missing,
            @Nullable UnaryOperator<String> reading,
            boolean plain,
            boolean skipsInitialSpace) {}
}
