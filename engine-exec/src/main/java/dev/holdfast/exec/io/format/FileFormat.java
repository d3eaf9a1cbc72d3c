package dev.holdfast.exec.io.format;

import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FileFields;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.InputFormat;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.codec.Compression;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.io.detect.DelimitedFormat;
import dev.holdfast.exec.io.ipc.ArrowFormat;
import dev.holdfast.exec.io.json.JsonFormat;
import dev.holdfast.exec.io.parquet.ParquetFormat;
import dev.holdfast.exec.io.xlsx.XlsxFormat;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The formats, by the names that {@code --input-format} and COPY's FORMAT take. */
public enum FileFormat {
    CSV(new DelimitedFormat(Dialect.Style.SPREADSHEET), "csv", "tsv", "tab", "psv"),
    TEXT(new DelimitedFormat(Dialect.Style.TEXT), "txt"),
    ARROW(new ArrowFormat(), "arrow", "arrows", "feather", "ipc"),
    PARQUET(new ParquetFormat(), "parquet", "parq", "pq"),
    JSONL(new JsonFormat(), "jsonl", "ndjson", "json"),
    XLSX(new XlsxFormat(), "xlsx", "xlsm");

    @SuppressWarnings("ImmutableEnumChecker") // A format keeps no state.
    private final InputFormat format;

    private final String extensions;

    FileFormat(InputFormat format, String... extensions) {
        this.format = format;
        this.extensions = String.join("|", extensions);
    }

    /** Whether a file's name ends as that of some format does, plain or compressed. */
    public static boolean isDataFile(String name) {
        return Arrays.stream(values())
                .anyMatch(
                        known ->
                                name.matches(
                                        "(?is).*\\.("
                                                + known.extensions
                                                + ")"
                                                + Compression.EXTENSIONS));
    }

    /**
     * Opens the files of one table in the given format. Without one, each has the format that its
     * first bytes show, or else is delimited text.
     */
    public static BiFunction<InputFile, ReadContext, RowReader> opener(@Nullable FileFormat given) {
        if (given != null) {
            return given.format.forOneTable()::open;
        }
        InputFormat delimited = new DelimitedFormat(null).forOneTable();
        return (file, context) -> detect(file, delimited).open(file, context);
    }

    private static InputFormat detect(InputFile file, InputFormat otherwise) {
        byte[] start = file.start();
        for (FileFormat known : values()) {
            if (known.format.recognizes(file, start)) {
                return known.format;
            }
        }
        return otherwise;
    }

    /** The fields of a file in the given format, or else in the one that its first bytes show. */
    public static FileFields fields(
            @Nullable FileFormat given, InputFile file, ReadContext context) {
        return (given != null ? given.format : detect(file, new DelimitedFormat(null)))
                .fields(file, context);
    }

    public RowReader open(InputFile file, ReadContext context) {
        return format.open(file, context);
    }

    /** The {@link InputFormat#sheets} of a file, in whichever format has some. */
    public static List<String> sheets(ByteSource source) {
        for (FileFormat known : values()) {
            List<String> sheets = known.format.sheets(source);
            if (!sheets.isEmpty()) {
                return sheets;
            }
        }
        return List.of();
    }
}
