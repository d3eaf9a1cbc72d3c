package dev.holdfast.exec.io.detect;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FormOptions.TextLayout;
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
import dev.holdfast.exec.io.csv.Transcoder;
import dev.holdfast.exec.io.csv.ValueNotation;
import dev.holdfast.exec.io.detect.HeaderDetector.Header;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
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

    @Override
    public RowReader open(InputFile file, ReadContext context) {
        byte[] start = file.start();
        if (start.length == 0) {
            file.form().add("an empty file");
        }
        try {
            // The options may be those of the load that wrote it.
            ByteSource source = file.source();
            boolean rejects =
                    RejectsFile.recognizes(start) && Encodings.detect(start, source).equals(UTF_8);
            TextLayout layout = rejects ? RejectsFile.LAYOUT : file.options().layout();
            Charset charset =
                    layout.charset() != null ? layout.charset() : Encodings.detect(start, source);
            Header header =
                    findHeader(file, layout, rejects ? Dialect.Style.SPREADSHEET : style, charset);
            return open(file, charset, header, context);
        } catch (IOException e) {
            throw FileErrors.failed("read", file.source().name(), e);
        }
    }

    private static RowReader open(
            InputFile file, Charset charset, Header header, ReadContext context)
            throws IOException {
        FieldMap fields = new FieldMap(header.names(), file);
        FileConventions shared =
                new FileConventions(
                        file,
                        header.dialect().delimiter() == ';',
                        !fields.rejectColumns.isEmpty(),
                        () -> survey(file.source(), charset, header, fields));
        describe(charset, header, file.form());

        List<FileColumn> columns = new ArrayList<>();
        for (Map.Entry<Integer, ColumnDef> field : fields.columns.entrySet()) {
            ValueNotation notation = LocalNotation.of(shared, field.getKey(), field.getValue());
            columns.add(new FileColumn(field.getKey(), field.getValue(), notation, false, false));
        }
        RowLayout layout =
                new RowLayout(fields.names, columns, fields.emptyTail, fields.rejectColumns);
        InputStream in = file.source().open(context.arena());
        return new CsvRowReader(
                rows(in, file.source().name(), charset, header), header.dialect(), layout, context);
    }

    private static Header findHeader(
            InputFile file, TextLayout layout, Dialect.@Nullable Style style, Charset charset)
            throws IOException {
        byte[] start;
        try (InputStream in = Transcoder.toUtf8(file.source().open(), charset)) {
            start = in.readNBytes(InputFile.SAMPLE_BYTES);
        }
        Header header = new HeaderDetector(start, file, layout, style).find();
        boolean mayBeText =
                style == null
                        && start.length == InputFile.SAMPLE_BYTES
                        && header.dialect().delimiter() == '\t'
                        && header.dialect().style() != Dialect.Style.TEXT;
        if (mayBeText) {
            try (InputStream in = Transcoder.toUtf8(file.source().open(), charset)) {
                if (HeaderDetector.hasTextNull(in)) {
                    return new HeaderDetector(start, file, layout, Dialect.Style.TEXT).find();
                }
            }
        }
        return header;
    }

    private static void describe(Charset charset, Header header, List<String> form) {
        char delimiter = (char) header.dialect().delimiter();
        form.add(charset.equals(Encodings.WINDOWS_1252) ? "Windows-1252" : charset.name());
        form.add(DELIMITER_NAMES.getOrDefault(delimiter, "delimiter " + delimiter));
        if (header.dialect().style() == Dialect.Style.TEXT) {
            form.add("PostgreSQL's text format");
        } else if (header.dialect().style() == Dialect.Style.PADDED) {
            form.add("spaces around fields");
        }
        form.add(header.names() == null ? "no header" : "header on line " + header.line());
    }

    private static Evidence survey(
            ByteSource source, Charset charset, Header header, FieldMap fields) {
        try (InputStream in = source.open()) {
            RecordReader rows = rows(in, source.name(), charset, header);
            return new Evidence(rows, fields, header.dialect().delimiter() == ';');
        } catch (IOException e) {
            throw FileErrors.failed("read", source.name(), e);
        }
    }

    private static RecordReader rows(InputStream bytes, String name, Charset charset, Header header)
            throws IOException {
        InputStream in = Transcoder.toUtf8(bytes, charset);
        in.readNBytes(header.offset());
        RecordReader reader = new RecordReader(in, name, header.dialect(), header.line());
        reader.hintAtLongRows("If the row is meant to be so long, give --max-row-bytes.");
        if (header.names() != null) {
            reader.read(new Records(), 1);
        }
        return reader;
    }
}
