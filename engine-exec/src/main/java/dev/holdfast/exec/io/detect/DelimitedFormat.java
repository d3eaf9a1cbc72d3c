package dev.holdfast.exec.io.detect;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FileFields;
import dev.holdfast.exec.io.FormOptions.TextLayout;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.InputFormat;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.csv.CopyText;
import dev.holdfast.exec.io.csv.CsvRowReader;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.io.csv.FileColumn;
import dev.holdfast.exec.io.csv.RecordReader;
import dev.holdfast.exec.io.csv.Records;
import dev.holdfast.exec.io.csv.RowInspector;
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
 */
public final class DelimitedFormat implements InputFormat {
    static final String QUOTE_HINT =
            "Close the quote. If the file's quotes are only text, give --quote ''. If backslashes escape them, give --escape '\\'.";

    private static final Map<Character, String> DELIMITER_NAMES =
            Map.of(',', "commas", ';', "semicolons", '\t', "tabs", '|', "bars");

    private final Dialect.@Nullable Style style;
    private final @Nullable LastHeader lastHeader;

    /** {@code style} gives the rules for quotes and escapes, or is null to work those out too. */
    public DelimitedFormat(Dialect.@Nullable Style style) {
        this(style, null);
    }

    private DelimitedFormat(Dialect.@Nullable Style style, @Nullable LastHeader lastHeader) {
        this.style = style;
        this.lastHeader = lastHeader;
    }

    @Override
    public InputFormat forOneTable() {
        return new DelimitedFormat(style, new LastHeader());
    }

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
                    layout.charset() != null ? layout.charset() : detectCharset(file, start);
            Dialect.Style named = rejects ? Dialect.Style.SPREADSHEET : style;
            return open(
                    file, layout, named, charset, sample(file, start, charset, layout), context);
        } catch (IOException e) {
            throw FileErrors.failed("read", file.source().name(), e);
        }
    }

    @Override
    public FileFields fields(InputFile file, ReadContext context) {
        TextLayout given = file.options().layout();
        try {
            byte[] start = file.start();
            Charset charset =
                    given.charset() != null ? given.charset() : detectCharset(file, start);
            byte[] sample = sample(file, start, charset, given);
            StyleDetector styles = new StyleDetector(file, charset, style, sample);
            HeaderDetector detector =
                    new HeaderDetector(
                            sample, file, given, styles::likely, style == Dialect.Style.TEXT);
            return FileFields.ofTopRows(detector.topRows(), given.header());
        } catch (IOException e) {
            throw FileErrors.failed("read", file.source().name(), e);
        }
    }

    private static Charset detectCharset(InputFile file, byte[] start) throws IOException {
        Charset found = Encodings.detect(start, file.source());
        if (found.equals(Encodings.WINDOWS_1252) && file.options().strict()) {
            // As in COPY, the rows that are not UTF-8 are bad.
            return UTF_8;
        }
        if (!found.equals(UTF_8) && file.options().strict()) {
            throw SqlState.CHARACTER_NOT_IN_REPERTOIRE
                    .error("the file's encoding is not UTF-8")
                    .withHint("Give --encoding " + found.name() + ".");
        }
        if (found.equals(Encodings.WINDOWS_1252)) {
            file.notes()
                    .add(
                            "the file is not UTF-8, and is taken for Windows-1252 (--encoding names another)");
        }
        return found;
    }

    private static byte[] sample(InputFile file, byte[] start, Charset charset, TextLayout layout)
            throws IOException {
        if (start.length < InputFile.SAMPLE_BYTES && charset.equals(UTF_8)) {
            return start;
        }
        try (InputStream in = Transcoder.toUtf8(file.source().open(), charset)) {
            return Preamble.sample(in, layout.skippedLines());
        }
    }

    private LastHeader.Match findHeader(
            InputFile file,
            TextLayout given,
            Dialect.@Nullable Style named,
            Charset charset,
            byte[] sample) {
        StyleDetector styles = new StyleDetector(file, charset, named, sample);
        LastHeader memory = styles.inDoubt ? null : lastHeader;
        LastHeader.Match known = memory == null ? null : memory.recall(file, given, sample);
        if (known != null && styles.revise(known.header().dialect()) == null) {
            known.fields().reportUnusedNames(file);
            return known;
        }
        HeaderDetector detector =
                new HeaderDetector(
                        sample, file, given, styles::likely, named == Dialect.Style.TEXT);
        Header header = detector.find();
        Dialect.Style whole = styles.revise(header.dialect());
        if (whole != null) {
            return LastHeader.Match.of(
                    new HeaderDetector(sample, file, given, delimiter -> whole, true).find(), file);
        }
        LastHeader.Match match = LastHeader.Match.of(header, file);
        byte[] line = header.names() == null ? null : detector.decidingLine();
        if (memory != null && line != null) {
            memory.remember(file, given, line, match);
        }
        return match;
    }

    private RowReader open(
            InputFile file,
            TextLayout given,
            Dialect.@Nullable Style named,
            Charset charset,
            byte[] sample,
            ReadContext context)
            throws IOException {
        LastHeader.Match match = findHeader(file, given, named, charset, sample);
        Header header = match.header();
        FieldMap fields = match.fields();
        describe(charset, header, file.form());
        if (header.dialect().style() == Dialect.Style.PADDED) {
            file.notes().add("spaces around fields are trimmed");
        }
        if (header.names() != null && header.line() > given.skippedLines() + 1) {
            file.notes().add("the lines above the header are passed over");
        }

        boolean rejects = !fields.rejectColumns.isEmpty();
        if (rejects) {
            header =
                    new Header(
                            header.dialect().withDefault(RejectsFile.DEFAULT),
                            header.offset(),
                            header.line(),
                            header.names());
        }
        int emptyTail = file.options().strict() && !rejects ? 0 : fields.emptyTail;
        int foundTail =
                emptyTail == 0 && !file.options().strict()
                        ? TrailingSeparator.emptyFields(sample, header, fields.names.size())
                        : 0;
        if (foundTail > 0) {
            file.notes().add("the separator at the end of each row is passed over");
        }

        RowLayout layout =
                new RowLayout(
                        fields.names,
                        match.columns(),
                        emptyTail + foundTail,
                        foundTail > 0,
                        fields.rejectColumns);
        RowInspector inspector =
                new RowIrregularities(
                        file,
                        charset,
                        header.dialect(),
                        match.names(),
                        layout,
                        rejects,
                        named != null);
        return new Rows(file, charset, header, layout, inspector).open(context);
    }

    private static void describe(Charset charset, Header header, List<String> form) {
        char delimiter = (char) header.dialect().delimiter();
        form.add(charset.equals(Encodings.WINDOWS_1252) ? "Windows-1252" : charset.name());
        String known = DELIMITER_NAMES.get(delimiter);
        form.add(known != null ? known : "delimiter " + delimiter);
        if (header.dialect().style() == Dialect.Style.TEXT) {
            form.add("PostgreSQL's text format");
        }
        form.add(header.names() == null ? "no header" : "header on line " + header.line());
    }

    /** The rows of a file whose layout is known, to be loaded or searched for evidence. */
    private record Rows(
            InputFile file,
            Charset charset,
            Header header,
            RowLayout layout,
            RowInspector inspector) {
        RowReader open(ReadContext context) throws IOException {
            FileConventions shared =
                    new FileConventions(
                            file,
                            hasSemicolons(),
                            !layout.hidden().isEmpty(),
                            () -> file.source().survey("notation", this::survey));
            List<FileColumn> columns = new ArrayList<>();
            for (FileColumn plain : layout.columns()) {
                ValueNotation notation =
                        DeclaredNotation.over(
                                LocalNotation.of(shared, plain.field(), plain.column()),
                                file.options(),
                                plain.column());
                columns.add(new FileColumn(plain.field(), plain.column(), notation, false, false));
            }
            RecordReader reader = reader(file.source().open(context.arena()));
            return new CsvRowReader(
                    reader,
                    header.dialect(),
                    new RowLayout(
                            layout.names(),
                            columns,
                            layout.emptyTail(),
                            layout.separatorEndsRows(),
                            layout.hidden()),
                    () -> fromHeader(file.source().open()),
                    context);
        }

        private boolean hasSemicolons() {
            return header.dialect().delimiter() == ';';
        }

        private Evidence survey() {
            try (InputStream in = file.source().open()) {
                return new Evidence(reader(in), layout, hasSemicolons());
            } catch (IOException e) {
                throw FileErrors.failed("read", file.source().name(), e);
            }
        }

        private InputStream fromHeader(InputStream bytes) throws IOException {
            InputStream in = Transcoder.toUtf8(bytes, charset);
            in.readNBytes(header.offset());
            return in;
        }

        private RecordReader reader(InputStream bytes) throws IOException {
            InputStream in = fromHeader(bytes);
            RecordReader reader =
                    new RecordReader(in, file.source().name(), header.dialect(), header.line());
            reader.hintAtLongRows("If the row is meant to be so long, give --max-row-bytes.");
            reader.hintAtOpenQuotes(QUOTE_HINT);
            reader.hintAtMixedLineEnds(CopyText.LINE_END_HINT);
            if (header.names() != null) {
                reader.read(new Records(), 1);
            }
            reader.inspectWith(inspector);
            return reader;
        }
    }
}
