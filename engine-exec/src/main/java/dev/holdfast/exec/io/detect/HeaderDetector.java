package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.FormOptions.TextLayout;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.codec.Compression;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.io.csv.RecordReader;
import dev.holdfast.exec.io.csv.Records;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a file's delimiter and header together: they are the pair under which a line names the most
 * of the table's columns.
 */
final class HeaderDetector {
    private static final int MAX_TITLE_LINES = 50;
    private static final int SAMPLE_ROWS = 20;
    private static final Pattern SEPARATOR_LINE =
            Pattern.compile("(?i)\"?sep=([\\t -~])\"?[,;\\t]*[\\r\\n]");
    private static final Pattern LINE_END = Pattern.compile("\\r\\n?|\\n");
    private static final Pattern TEXT_NULL = Pattern.compile("(?m)(?:^|\\t)\\\\N(?:\\t|$)");

    private static final Pattern INNER_TEXT_NULL = Pattern.compile("[\\t\\r\\n]\\\\N[\\t\\r\\n]");
    private static final int SEARCHED_BYTES = 1 << 16;

    /**
     * How a file starts.
     *
     * @param offset where its header is in its UTF-8 bytes, or else its first row
     * @param line the line of that place
     * @param names the header's cells, or null if it has none
     */
    record Header(Dialect dialect, int offset, long line, @Nullable List<String> names) {}

    private final byte[] sample;

    /** The sample with a char for each byte, so that offsets agree. */
    private final String bytes;

    private final TableDef table;
    private final List<ColumnDef> expected;
    private final TextLayout layout;
    private final int maxRowBytes;
    private final Dialect.@Nullable Style style;
    private final Function<String, List<ColumnDef>> columns;
    private final Records records = new Records();
    private List<Character> delimiters;
    private int offset;
    private long line = 1;

    /** Without a {@code style}, a field that is PostgreSQL's NULL shows the text format. */
    HeaderDetector(
            byte[] sample, InputFile file, TextLayout layout, Dialect.@Nullable Style style) {
        this.sample = sample;
        this.bytes = new String(sample, StandardCharsets.ISO_8859_1);
        this.table = file.table();
        this.expected = file.expectedColumns();
        this.style = style;
        this.maxRowBytes = file.options().maxRowBytes();
        this.layout = layout;
        this.columns = LooseNames.index(table.columns(), ColumnDef::name);
        String name = file.source().name().toLowerCase(Locale.ROOT);
        boolean tabs =
                style == Dialect.Style.TEXT
                        || name.matches(".*\\.(tsv|tab)" + Compression.EXTENSIONS);
        this.delimiters = tabs ? List.of('\t', ',', ';', '|') : List.of(',', ';', '\t', '|');
    }

    Header find() {
        skipPreamble();
        if (bytes.substring(offset).isBlank()) {
            return noHeader();
        }
        Header positional = Boolean.TRUE.equals(layout.header()) ? null : positional();
        if (positional != null && layout.header() != null) {
            return positional;
        }
        Header best = bestHeader();
        List<String> names = best.names();
        if (names != null
                && named(names) > 0
                && (positional == null || 2 * named(names) > filled(names))) {
            if (positional != null && best.line() > positional.line()) {
                requireTitle(positional, best);
            }
            return withPadding(best);
        }
        if (positional != null) {
            return positional;
        }
        throw SqlState.BAD_COPY_FILE_FORMAT
                .error("no line names the columns of table \"" + table.name() + "\"")
                .withDetail("They are " + FieldMap.list(table.columns()) + ".")
                .withHint(
                        "If the fields are in that order, give --no-header, and --skip 1 to pass over a header with other names. --delimiter names an unusual delimiter.");
    }

    /** Whether any field between tabs is PostgreSQL's NULL. */
    static boolean hasTextNull(InputStream in) throws IOException {
        // A few bytes of each piece are looked at again, for a field that lies across two.
        String text = "";
        for (byte[] piece = in.readNBytes(SEARCHED_BYTES);
                piece.length > 0;
                piece = in.readNBytes(SEARCHED_BYTES)) {
            text =
                    text.substring(Math.max(0, text.length() - 3))
                            + new String(piece, StandardCharsets.ISO_8859_1);
            if (text.contains("\\N") && INNER_TEXT_NULL.matcher(text).find()) {
                return true;
            }
        }
        return text.endsWith("\t\\N");
    }

    private void skipPreamble() {
        while (bytes.startsWith("\u00EF\u00BB\u00BF", offset)) {
            offset += 3;
        }
        Matcher declared = SEPARATOR_LINE.matcher(bytes).region(offset, bytes.length());
        if (declared.lookingAt()) {
            delimiters = List.of(declared.group(1).charAt(0));
            nextLine();
        }
        while (line <= layout.skippedLines()) {
            if (!nextLine()) {
                throw SqlState.BAD_COPY_FILE_FORMAT.error(
                        "--skip passes the end of the file, or of its first "
                                + sample.length
                                + " bytes");
            }
        }
        if (layout.delimiter() != null) {
            delimiters = List.of(layout.delimiter());
        }
    }

    private boolean nextLine() {
        Matcher end = LINE_END.matcher(bytes);
        boolean found = end.find(offset);
        offset = found ? end.end() : offset;
        line += found ? 1 : 0;
        return found;
    }

    private Header bestHeader() {
        Header best = noHeader();
        long most = 0;
        long last = line + MAX_TITLE_LINES;
        do {
            for (char delimiter : delimiters) {
                List<String> names =
                        read(dialect(delimiter), offset, 1) && records.line(0) == 1
                                ? records.texts(0)
                                : List.of();
                if (named(names) > most) {
                    most = named(names);
                    Dialect chosen = dialect(isLoneNumber(names) ? ';' : delimiter);
                    best = new Header(chosen, offset, line, names);
                    if (most >= expected.size() || (most > 1 && most == filled(names))) {
                        return best;
                    }
                }
            }
        } while (line < last && nextLine());
        return best;
    }

    /** A title fills few of a row's fields. */
    private void requireTitle(Header first, Header header) {
        if (read(first.dialect(), first.offset(), 1)
                && 2 * filled(records.texts(0)) > records.width(0)) {
            String data = "line " + first.line() + " looks like a row of data";
            throw SqlState.BAD_COPY_FILE_FORMAT
                    .error(data + ", but line " + header.line() + " looks like a header")
                    .withHint(
                            "Give --no-header if both are data, or --skip "
                                    + (header.line() - 1)
                                    + " to start at the header.");
        }
    }

    /** In a file of one column of numbers, a comma is part of the number. */
    private boolean isLoneNumber(List<String> names) {
        return delimiters.size() > 1
                && names.size() == 1
                && columns.apply(names.get(0)).get(0).type().kind().isNumber();
    }

    /**
     * The file as one without a header, if the user says so or its first row has a number or a date
     * where the table has.
     */
    private @Nullable Header positional() {
        for (char delimiter : delimiters) {
            Dialect dialect = dialect(delimiter);
            if (read(dialect, offset, 1)
                    && records.width(0) == expected.size()
                    && (layout.header() != null || isData(records.texts(0), dialect))) {
                return new Header(dialect, offset, line, null);
            }
        }
        return layout.header() == null ? null : noHeader();
    }

    private Header noHeader() {
        return new Header(dialect(delimiters.get(0)), offset, line, null);
    }

    private boolean isData(List<String> cells, Dialect dialect) {
        return (dialect.style() == Dialect.Style.TEXT && named(cells) == 0)
                || IntStream.range(0, cells.size())
                        .anyMatch(
                                i ->
                                        !expected.get(i).type().kind().isText()
                                                && cells.get(i).matches("\\s*-?\\d.*"));
    }

    /** Spaces only line fields up if the header has them, and every row does too. */
    private Header withPadding(Header header) {
        Dialect dialect = header.dialect();
        if (!dialect.style().isLenient()
                || Objects.requireNonNull(header.names()).containsAll(RejectsFile.OWN_COLUMNS)
                || !read(dialect, header.offset(), SAMPLE_ROWS)) {
            return header;
        }
        boolean padded = isPadded(0);
        for (int row = 1; padded && row < records.size(); row++) {
            padded = isPadded(row) || records.isQuoted(row, records.width(row) - 1);
        }
        Dialect chosen =
                padded ? dialect(Dialect.Style.PADDED, (char) dialect.delimiter()) : dialect;
        return new Header(chosen, header.offset(), header.line(), header.names());
    }

    private boolean isPadded(int row) {
        return records.texts(row).stream()
                .anyMatch(cell -> cell.startsWith(" ") || cell.endsWith(" "));
    }

    private Dialect dialect(char delimiter) {
        boolean text =
                style == Dialect.Style.TEXT
                        || (style == null
                                && delimiter == '\t'
                                && bytes.contains("\\N")
                                && TEXT_NULL.matcher(bytes).find());
        return dialect(text ? Dialect.Style.TEXT : Dialect.Style.SPREADSHEET, delimiter);
    }

    private Dialect dialect(Dialect.Style chosen, char delimiter) {
        return new Dialect(
                chosen,
                (byte) delimiter,
                (byte) layout.quote(),
                (byte) layout.escape(),
                Objects.requireNonNullElse(layout.nullText(), chosen.nullText()),
                null,
                maxRowBytes);
    }

    private boolean read(Dialect dialect, int from, int rows) {
        InputStream in = new ByteArrayInputStream(sample, from, sample.length - from);
        try {
            return new RecordReader(in, "", dialect, 1).read(records, rows);
        } catch (SqlException notUnderThisDialect) {
            return false;
        }
    }

    private long named(List<String> cells) {
        return cells.stream().map(columns).filter(found -> !found.isEmpty()).distinct().count();
    }

    private static long filled(List<String> cells) {
        return cells.stream().filter(cell -> !cell.isBlank()).count();
    }
}
