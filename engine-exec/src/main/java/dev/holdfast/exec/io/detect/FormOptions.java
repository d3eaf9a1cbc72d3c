package dev.holdfast.exec.io.detect;

import dev.holdfast.exec.io.csv.Dialect;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said about a file's form. Whatever is null is worked out.
 *
 * @param skippedLines lines at the top that are passed over unread
 * @param firstYear the earliest year that two digits stand for
 * @param ignoredColumns names in the header whose fields are not loaded
 */
public record FormOptions(
        @Nullable Kind kind,
        @Nullable Charset charset,
        @Nullable Character delimiter,
        char quote,
        char escape,
        @Nullable String nullText,
        @Nullable Boolean header,
        int skippedLines,
        @Nullable Decimal decimal,
        @Nullable DateOrder dateOrder,
        @Nullable Integer firstYear,
        List<String> ignoredColumns,
        int maxRowBytes) {
    public static final int DEFAULT_MAX_ROW_BYTES = Math.min(16 << 20, Dialect.MAX_ROW_BYTES);
    public static final FormOptions DETECTED =
            new FormOptions(
                    null,
                    null,
                    null,
                    '"',
                    '"',
                    null,
                    null,
                    0,
                    null,
                    null,
                    null,
                    List.of(),
                    DEFAULT_MAX_ROW_BYTES);

    /** CSV with any delimiter, PostgreSQL's text format, or Arrow IPC. */
    public enum Kind {
        CSV,
        TEXT,
        ARROW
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

    /** These options for a file of another kind. */
    FormOptions withKind(Kind other) {
        return new FormOptions(
                other,
                charset,
                delimiter,
                quote,
                escape,
                nullText,
                header,
                skippedLines,
                decimal,
                dateOrder,
                firstYear,
                ignoredColumns,
                maxRowBytes);
    }

    /** The layout of a {@link RejectsFile} that is still as it was written. */
    FormOptions ofRejectsFile() {
        return new FormOptions(
                Kind.CSV,
                StandardCharsets.UTF_8,
                ',',
                '"',
                '"',
                null,
                true,
                0,
                decimal,
                dateOrder,
                firstYear,
                ignoredColumns,
                maxRowBytes);
    }

    Dialect dialect(Dialect.Style style, char chosenDelimiter) {
        return new Dialect(
                style,
                (byte) chosenDelimiter,
                (byte) quote,
                (byte) escape,
                nullText != null ? nullText : style == Dialect.Style.TEXT ? "\\N" : "",
                null,
                maxRowBytes);
    }
}
