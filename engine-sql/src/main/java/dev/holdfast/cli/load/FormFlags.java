package dev.holdfast.cli.load;

import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.FormOptions.TextLayout;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.io.csv.Transcoder;
import dev.holdfast.exec.io.format.FileFormat;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The mixin for the flags that override what is worked out about a file. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class FormFlags {
    @CommandLine.Spec private CommandLine.Model.CommandSpec spec;

    @Option(
            names = "--input-format",
            paramLabel = "KIND",
            order = 20,
            description =
                    "csv (with any delimiter), text (PostgreSQL's), jsonl, xlsx, arrow or parquet.")
    private @Nullable FileFormat format;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            order = 21,
            description = "Such as utf-8, utf-16le or windows-1250.")
    private @Nullable String encoding;

    @Option(
            names = "--delimiter",
            paramLabel = "CHAR",
            order = 22,
            description = "One character, or tab.")
    private @Nullable String delimiter;

    @Option(
            names = "--quote",
            paramLabel = "CHAR",
            order = 23,
            description = "The quote around fields; \" by default, '' for none.")
    private @Nullable String quote;

    @Option(
            names = "--escape",
            paramLabel = "CHAR",
            order = 24,
            description = "What escapes a quote; by default, another quote.")
    private @Nullable String escape;

    @Option(
            names = "--null",
            paramLabel = "TEXT",
            order = 25,
            description = "A text of NULL, in place of an empty field. May be repeated.")
    private List<String> nullTexts = new ArrayList<>();

    @Option(
            names = "--header",
            negatable = true,
            order = 26,
            description = "Whether a line names the columns.")
    private @Nullable Boolean header;

    @Option(
            names = "--skip",
            paramLabel = "N",
            order = 27,
            description = "Pass over the first N lines.")
    private int skip;

    @Option(
            names = "--ignore-column",
            paramLabel = "NAME",
            order = 28,
            description = "Pass over a field that the header names.")
    private List<String> ignored = new ArrayList<>();

    @Option(
            names = "--decimal",
            paramLabel = "MARK",
            order = 29,
            description = "point or comma: how 1,234 is read.")
    private FormOptions.@Nullable Decimal decimal;

    @Option(
            names = "--date-order",
            paramLabel = "ORDER",
            order = 30,
            description = "dmy, mdy or ymd: how 03/04/2024 is read.")
    private FormOptions.@Nullable DateOrder dateOrder;

    @Option(
            names = "--first-year",
            paramLabel = "YEAR",
            order = 31,
            description = "The earliest year that two digits stand for.")
    private @Nullable Integer firstYear;

    @Option(
            names = "--date-serial",
            paramLabel = "EPOCH",
            order = 31,
            description = "1900 or 1904: read 45366 as a spreadsheet's day number.")
    private @Nullable Integer dateSerial;

    @Option(
            names = "--max-row-bytes",
            paramLabel = "N",
            order = 32,
            description = "The longest row; 16 MB by default.")
    private int maxRowBytes = Math.min(FormOptions.NONE.maxRowBytes(), Dialect.MAX_ROW_BYTES);

    @Option(
            names = "--strict",
            order = 11,
            description = "Guess nothing, and fail unless the delivery is whole.")
    private boolean strict;

    private FormOptions options = FormOptions.NONE;

    /** Refuses flags that cannot work, and builds the options from the others. */
    void validate() {
        Charset charset = encoding == null ? null : Transcoder.named(encoding);
        require(
                encoding == null || charset != null,
                "--encoding " + encoding + " is not a known encoding");
        require(
                dateSerial == null || dateSerial == 1900 || dateSerial == 1904,
                "--date-serial must be 1900 or 1904");
        require(skip >= 0, "--skip cannot be negative");
        require(
                firstYear == null || (firstYear >= 1 && firstYear <= 9900),
                "--first-year must be from 1 to 9900");
        require(
                maxRowBytes > 0 && maxRowBytes <= Dialect.MAX_ROW_BYTES,
                "--max-row-bytes must be from 1 to "
                        + Dialect.MAX_ROW_BYTES
                        + " with this Java heap");
        require(
                !Objects.requireNonNullElse(quote, "\"").equals(delimiter),
                "--delimiter and --quote must differ");
        TextLayout layout =
                new TextLayout(
                        charset,
                        delimiter == null ? null : character("--delimiter", delimiter),
                        quote == null ? null : quoteCharacter(quote),
                        escape == null ? null : character("--escape", escape),
                        List.copyOf(nullTexts),
                        header,
                        skip);
        options =
                new FormOptions(
                        layout,
                        decimal,
                        dateOrder,
                        firstYear,
                        dateSerial,
                        List.copyOf(ignored),
                        maxRowBytes,
                        strict);
    }

    /** The format that the user named, or null. */
    @Nullable FileFormat format() {
        return format;
    }

    FormOptions options() {
        return options;
    }

    private char quoteCharacter(String text) {
        return text.isEmpty() ? TextLayout.NO_QUOTE : character("--quote", text);
    }

    private char character(String flag, String text) {
        String meant = text.equals("tab") || text.equals("\\t") ? "\t" : text;
        require(
                meant.matches("[\\x01-\\x7F&&[^\\r\\n]]"),
                flag + " takes one ASCII character, and no line end");
        return meant.charAt(0);
    }

    private void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new CommandLine.ParameterException(spec.commandLine(), otherwise);
        }
    }
}
