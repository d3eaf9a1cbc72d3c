package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.InputFormat;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.csv.CsvRowReader;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.io.csv.FileColumn;
import dev.holdfast.exec.io.csv.RecordReader;
import dev.holdfast.exec.io.csv.Records;
import dev.holdfast.exec.io.csv.RowLayout;
import dev.holdfast.exec.io.csv.Spelling;
import dev.holdfast.exec.io.csv.Transcoder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * CSV, TSV and PostgreSQL's text format, with the encoding, delimiter and header worked out as the
 * file is opened. That takes several passes, so its source must be one that can be opened again.
 *
 * @param style the rules for quotes and escapes, or null to work those out too
 */
public record DelimitedFormat(Dialect.@Nullable Style style) implements InputFormat {
    private static final Map<Character, String> DELIMITER_NAMES =
            Map.of(',', "commas", ';', "semicolons", '\t', "tabs", '|', "bars");

    /**
     * Delimited text has no signature. It is what a file is taken for when no other format fits.
     */
    @Override
    public boolean recognizes(byte[] start) {
        return false;
    }

    @Override
    public RowReader open(InputFile file, ReadContext context) {
        byte[] start = file.start();
        if (start.length == 0) {
            file.form().add("an empty file");
        }
        try {
            // The options may be those of the load that wrote it.
            boolean rejects =
                    RejectsFile.recognizes(start)
                            && Encodings.detect(start, file.source())
                                    .equals(StandardCharsets.UTF_8);
            FormOptions options = rejects ? file.options().ofRejectsFile() : file.options();
            Charset charset =
                    options.charset() != null
                            ? options.charset()
                            : Encodings.detect(start, file.source());
            Heading heading =
                    findHeading(
                            file, options, rejects ? Dialect.Style.SPREADSHEET : style, charset);
            return open(file, charset, heading, context);
        } catch (IOException e) {
            throw FileErrors.failed("read", file.source().name(), e);
        }
    }

    private static RowReader open(
            InputFile file, Charset charset, Heading heading, ReadContext context)
            throws IOException {
        FieldMap fields = new FieldMap(heading.names(), file.table(), file.options());
        FileHabits shared =
                new FileHabits(
                        file,
                        heading.dialect().delimiter() == ';',
                        !fields.bookkeeping.isEmpty(),
                        () -> survey(file.source(), charset, heading, fields));
        describe(charset, heading, file.form());
        file.form().addAll(fields.notes);
        List<FileColumn> columns = new ArrayList<>();
        for (Map.Entry<Integer, ColumnDef> field : fields.columns.entrySet()) {
            Spelling spelling = LocalSpelling.of(shared, field.getKey(), field.getValue());
            columns.add(new FileColumn(field.getKey(), field.getValue(), spelling, false, false));
        }
        RowLayout layout =
                new RowLayout(fields.names, columns, fields.emptyTail, fields.bookkeeping);
        InputStream in = file.source().open(context.arena());
        return new CsvRowReader(
                rows(in, file.source().name(), charset, heading),
                heading.dialect(),
                layout,
                context);
    }

    private static Heading findHeading(
            InputFile file, FormOptions options, Dialect.@Nullable Style style, Charset charset)
            throws IOException {
        byte[] start;
        try (InputStream in = Transcoder.toUtf8(file.source().open(), charset)) {
            start = in.readNBytes(InputFile.SAMPLE_BYTES);
        }
        Heading heading = new HeadingSearch(start, file, options, style).find();
        boolean mayBeText =
                style == null
                        && start.length == InputFile.SAMPLE_BYTES
                        && heading.dialect().delimiter() == '\t'
                        && heading.dialect().style() != Dialect.Style.TEXT;
        if (mayBeText) {
            try (InputStream in = Transcoder.toUtf8(file.source().open(), charset)) {
                if (HeadingSearch.hasTextNull(in)) {
                    return new HeadingSearch(start, file, options, Dialect.Style.TEXT).find();
                }
            }
        }
        return heading;
    }

    private static void describe(Charset charset, Heading heading, List<String> form) {
        char delimiter = (char) heading.dialect().delimiter();
        form.add(charset.equals(Encodings.WINDOWS_1252) ? "Windows-1252" : charset.name());
        form.add(DELIMITER_NAMES.getOrDefault(delimiter, "delimiter " + delimiter));
        if (heading.dialect().style() == Dialect.Style.TEXT) {
            form.add("PostgreSQL's text format");
        } else if (heading.dialect().style() == Dialect.Style.PADDED) {
            form.add("spaces around fields");
        }
        form.add(heading.names() == null ? "no header" : "header on line " + heading.line());
    }

    private static Evidence survey(
            ByteSource source, Charset charset, Heading heading, FieldMap fields) {
        try (InputStream in = source.open()) {
            RecordReader rows = rows(in, source.name(), charset, heading);
            return new Evidence(rows, fields, heading.dialect().delimiter() == ';');
        } catch (IOException e) {
            throw FileErrors.failed("read", source.name(), e);
        }
    }

    private static RecordReader rows(
            InputStream bytes, String name, Charset charset, Heading heading) throws IOException {
        InputStream in = Transcoder.toUtf8(bytes, charset);
        in.readNBytes(heading.offset());
        RecordReader reader = new RecordReader(in, name, heading.dialect(), heading.line());
        reader.hintAtLongRows("If the row is meant to be so long, give --max-row-bytes.");
        if (heading.names() != null) {
            reader.read(new Records(), 1);
        }
        return reader;
    }
}
