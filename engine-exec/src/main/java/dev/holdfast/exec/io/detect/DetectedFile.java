package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.csv.CsvRowReader;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.io.csv.FileColumn;
import dev.holdfast.exec.io.csv.RecordReader;
import dev.holdfast.exec.io.csv.Records;
import dev.holdfast.exec.io.csv.RowLayout;
import dev.holdfast.exec.io.csv.Transcoder;
import dev.holdfast.exec.io.ipc.ArrowRowReader;
import dev.holdfast.exec.io.ipc.IpcReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A data file whose form is worked out as it is opened. Its source must be one that can be read
 * more than once.
 */
public final class DetectedFile implements RowReader.Opener {
    private static final int SAMPLE_BYTES = 256 << 10;
    private static final Map<Character, String> DELIMITER_NAMES =
            Map.of(',', "commas", ';', "semicolons", '\t', "tabs", '|', "bars");

    private final ByteSource source;
    private final ByteSource metered;
    private final TableDef table;
    private final FormOptions options;
    private final List<String> findings = new ArrayList<>();
    private @Nullable FileHabits habits;

    /** {@code metered} has the same bytes as {@code source}, and is read once, for the rows. */
    public DetectedFile(
            ByteSource source, ByteSource metered, TableDef table, FormOptions options) {
        this.source = source;
        this.metered = metered;
        this.table = table;
        this.options = options;
    }

    /** What has been found out about its form, in phrases. */
    public List<String> findings() {
        return Stream.concat(
                        findings.stream(),
                        habits == null ? Stream.empty() : habits.notes().stream())
                .toList();
    }

    @Override
    public RowReader open(ReadContext context) {
        findings.clear();
        try {
            byte[] start = sample(source.open());
            if (start.length == 0) {
                findings.add("an empty file");
            }
            if (options.kind() == FormOptions.Kind.ARROW
                    || (options.kind() == null && IpcReader.recognizes(start))) {
                findings.add("Arrow");
                return new ArrowRowReader(table, new IpcReader(metered, context), context);
            }
            // The options may be those of the load that wrote it.
            FormOptions layout =
                    RejectsFile.recognizes(start)
                                    && Encodings.detect(start, source)
                                            .equals(StandardCharsets.UTF_8)
                            ? options.ofRejectsFile()
                            : options;
            return openText(
                    layout,
                    layout.charset() != null ? layout.charset() : Encodings.detect(start, source),
                    context);
        } catch (IOException e) {
            throw FileErrors.failed("read", source.name(), e);
        }
    }

    private RowReader openText(FormOptions layoutOptions, Charset charset, ReadContext context)
            throws IOException {
        Heading heading = findHeading(layoutOptions, charset);
        Dialect dialect = heading.dialect();
        FieldMap fields = new FieldMap(heading.names(), table, options);
        FileHabits shared =
                new FileHabits(
                        options,
                        dialect.delimiter() == ';',
                        !fields.bookkeeping.isEmpty(),
                        () -> survey(charset, heading, fields));
        habits = shared;
        describe(charset, heading);
        findings.addAll(fields.notes);
        List<FileColumn> columns = new ArrayList<>();
        fields.columns.forEach(
                (field, column) ->
                        columns.add(
                                new FileColumn(
                                        field,
                                        column,
                                        LocalSpelling.of(shared, field, column),
                                        false,
                                        false)));
        RowLayout layout =
                new RowLayout(fields.names, columns, fields.emptyTail, fields.bookkeeping);
        return new CsvRowReader(
                rows(metered.open(context.arena()), charset, heading), dialect, layout, context);
    }

    private Heading findHeading(FormOptions layout, Charset charset) throws IOException {
        byte[] start = sample(Transcoder.toUtf8(source.open(), charset));
        Heading heading = new HeadingSearch(start, source.name(), table, layout).find();
        boolean mayBeText =
                layout.kind() == null
                        && start.length == SAMPLE_BYTES
                        && heading.dialect().delimiter() == '\t'
                        && heading.dialect().style() != Dialect.Style.TEXT;
        if (mayBeText) {
            try (InputStream in = Transcoder.toUtf8(source.open(), charset)) {
                if (HeadingSearch.hasTextNull(in)) {
                    return new HeadingSearch(
                                    start,
                                    source.name(),
                                    table,
                                    layout.withKind(FormOptions.Kind.TEXT))
                            .find();
                }
            }
        }
        return heading;
    }

    private void describe(Charset charset, Heading heading) {
        Dialect dialect = heading.dialect();
        findings.add(charset.equals(Encodings.WINDOWS_1252) ? "Windows-1252" : charset.name());
        findings.add(
                DELIMITER_NAMES.getOrDefault(
                        (char) dialect.delimiter(), "delimiter " + (char) dialect.delimiter()));
        if (dialect.style() != Dialect.Style.SAVED) {
            findings.add(
                    dialect.style() == Dialect.Style.TEXT
                            ? "PostgreSQL's text format"
                            : "spaces around fields");
        }
        findings.add(heading.names() == null ? "no header" : "header on line " + heading.line());
    }

    private Evidence survey(Charset charset, Heading heading, FieldMap fields) {
        try (InputStream in = source.open()) {
            return new Evidence(
                    rows(in, charset, heading), fields, heading.dialect().delimiter() == ';');
        } catch (IOException e) {
            throw FileErrors.failed("read", source.name(), e);
        }
    }

    private RecordReader rows(InputStream bytes, Charset charset, Heading heading)
            throws IOException {
        InputStream in = Transcoder.toUtf8(bytes, charset);
        in.readNBytes(heading.offset());
        RecordReader reader =
                new RecordReader(in, source.name(), heading.dialect(), heading.line());
        if (heading.names() != null) {
            reader.read(new Records(), 1);
        }
        return reader;
    }

    private static byte[] sample(InputStream in) throws IOException {
        try (in) {
            return in.readNBytes(SAMPLE_BYTES);
        }
    }
}
