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
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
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

    private static final Pattern TAB_NAME =
            Pattern.compile("\\.(tsv|tab)" + Compression.EXTENSIONS + "$");
    private static final Pattern FIGURE = Pattern.compile("\\s*-?\\d.*");
    private static final int TAIL_SAMPLE_ROWS = 1000;

    /** The start of a comment line. Its group is there if data is unlikely to start so. */
    private static final Pattern COMMENT = Pattern.compile("\"?(?:#|//|--|%)([-#/%\\s])?");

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
    private final boolean strict;
    private final Set<String> notes;

    /** The rules for quotes and escapes of a file with some delimiter. */
    private final Function<Character, Dialect.Style> styles;

    private final Function<String, List<ColumnDef>> columns;
    private final Records records = new Records();
    private List<Character> delimiters;
    private int offset;
    private long line = 1;

    /** {@code tabsFirst} says that the delimiter is a tab, unless another names more columns. */
    HeaderDetector(
            byte[] sample,
            InputFile file,
            TextLayout layout,
            Function<Character, Dialect.Style> styles,
            boolean tabsFirst) {
        this.sample = sample;
        this.bytes = new String(sample, StandardCharsets.ISO_8859_1);
        this.table = file.table();
        this.expected = file.expectedColumns();
        this.styles = styles;
        this.strict = file.options().strict();
        this.notes = file.notes();
        this.maxRowBytes = file.options().maxRowBytes();
        this.layout = layout;
        this.columns = LooseNames.index(table.columns(), ColumnDef::name);
        String name = file.source().name().toLowerCase(Locale.ROOT);
        boolean tabs = tabsFirst || TAB_NAME.matcher(name).find();
        this.delimiters = tabs ? List.of('\t', ',', ';', '|') : List.of(',', ';', '\t', '|');
    }

    Header find() {
        skipPreamble();
        if (bytes.substring(offset).isBlank()) {
            return noHeader();
        }
        Header afterComments = Boolean.FALSE.equals(layout.header()) ? null : headerAfterComments();
        if (afterComments != null) {
            return withPadding(afterComments);
        }
        long top = line;
        Header commented = Boolean.FALSE.equals(layout.header()) ? null : headerAmongComments();
        if (commented != null) {
            return withPadding(commented);
        }
        skipComments(true);
        if (line > top) {
            notes.add("the comments above line " + line + " are passed over");
        }
        return findBelowComments();
    }

    /**
     * The first rows of a file that has no table yet. The delimiter is the one under which the most
     * rows are equally wide, and a comment is a line that starts as one and has another width.
     */
    List<List<String>> topRows() {
        skipPreamble();
        List<List<String>> best = List.of();
        long bestScore = -1;
        for (char delimiter : delimiters) {
            List<List<String>> rows = firstRows(dialect(delimiter));
            List<List<String>> plain = rows.stream().filter(row -> !isComment(row)).toList();
            int[] widths =
                    (plain.isEmpty() ? rows : plain)
                            .stream().mapToInt(List::size).sorted().toArray();
            int width = widths.length == 0 ? 0 : widths[widths.length / 2];
            List<List<String>> kept =
                    rows.stream().dropWhile(row -> isComment(row) && row.size() != width).toList();
            long even = kept.stream().filter(row -> row.size() == width).count();
            long score = width > 1 ? even * Short.MAX_VALUE + width : 0;
            if (score > bestScore) {
                best = kept;
                bestScore = score;
            }
        }
        return best;
    }

    private static boolean isComment(List<String> row) {
        return COMMENT.matcher(row.get(0)).lookingAt();
    }

    private List<List<String>> firstRows(Dialect dialect) {
        RecordReader reader =
                new RecordReader(
                        new ByteArrayInputStream(sample, offset, sample.length - offset),
                        "",
                        dialect,
                        1);
        List<List<String>> rows = new ArrayList<>();
        try {
            while (rows.size() < 4 * MAX_TITLE_LINES && reader.read(records, 1)) {
                if (records.size() > 0 && filled(records.texts(0)) > 0) {
                    rows.add(records.texts(0));
                }
            }
        } catch (SqlException endsWithinQuotes) {
            // The rows before that place still count.
        }
        return rows;
    }

    private Header findBelowComments() {
        int start = offset;
        long startLine = line;
        Header positional = Boolean.TRUE.equals(layout.header()) ? null : positional();
        if (positional != null && layout.header() != null) {
            return positional;
        }
        Header best = bestHeader(strict ? 0 : MAX_TITLE_LINES);
        List<String> names = best.names();
        if (names != null && named(names) > 0 && (positional == null || namesMost(best))) {
            if (positional != null && best.line() > positional.line()) {
                requireTitle(positional, best);
            }
            requireSoundQuotes(best.offset(), best.line(), named(names));
            return withPadding(best);
        }
        if (positional != null) {
            return positional;
        }
        moveTo(start, startLine);
        do {
            requireSoundQuotes(offset, line, 0);
        } while (line < startLine + MAX_TITLE_LINES && nextLine());
        String text = new String(sample, start, sample.length - start, StandardCharsets.UTF_8);
        throw new MissingHeader(text, startLine, table, this::named).error();
    }

    /** The header below the comments on top of the file, or null if it lacks either. */
    private @Nullable Header headerAfterComments() {
        int start = offset;
        long startLine = line;
        skipComments(false);
        Header found = line > startLine ? bestHeader(0) : null;
        moveTo(start, startLine);
        return found != null && namesMost(found) ? found : null;
    }

    /** A header that is itself one of the last comment lines, as in {@code # year,ppm}, or null. */
    private @Nullable Header headerAmongComments() {
        int start = offset;
        long startLine = line;
        skipComments(true);
        long end = line;
        moveTo(start, startLine);
        while (line < end - MAX_TITLE_LINES) {
            nextLine();
        }
        Header found = end > startLine ? bestHeader(end - line + MAX_TITLE_LINES) : null;
        moveTo(start, startLine);
        return found != null
                        && found.line() < end
                        && namesMost(found)
                        && 2 * filled(Objects.requireNonNull(found.names())) > expected.size()
                ? found
                : null;
    }

    /** Passes over comment lines, and empty lines among them. It may spare what could be a row. */
    private void skipComments(boolean spareRows) {
        Matcher comment = COMMENT.matcher(bytes);
        boolean any = false;
        while (!strict && offset < bytes.length()) {
            boolean skips =
                    comment.region(offset, bytes.length()).lookingAt()
                            ? !spareRows || !mayBeRow(comment.group(1) != null)
                            : any && (sample[offset] == '\n' || sample[offset] == '\r');
            if (!skips || !nextLine()) {
                return;
            }
            any = true;
        }
    }

    /** Whether the line at hand could be a row such as {@code #ff0000,red}. */
    private boolean mayBeRow(boolean typicalComment) {

        if (expected.isEmpty() || (typicalComment && !expected.get(0).type().kind().isText())) {
            return false;
        }
        Matcher end = LINE_END.matcher(bytes);
        String text = bytes.substring(offset, end.find(offset) ? end.start() : bytes.length());
        int least = expected.size() - 1;
        return delimiters.stream()
                .anyMatch(delimiter -> text.chars().filter(c -> c == delimiter).count() >= least);
    }

    private void moveTo(int start, long startLine) {
        offset = start;
        line = startLine;
    }

    private boolean namesMost(Header header) {
        return header.names() != null && 2 * named(header.names()) > filled(header.names());
    }

    /**
     * Refuses a line whose quotes are broken, if without them it would be a header that names more
     * columns than {@code most}, or else a first row.
     */
    private void requireSoundQuotes(int start, long startLine, long most) {
        for (char delimiter : delimiters) {
            Dialect quoted = dialect(delimiter);
            if (most >= expected.size()
                    || quoted.style() == Dialect.Style.TEXT
                    || !read(quoted.withQuote(TextLayout.NO_QUOTE), start, 1)
                    || records.line(0) > 1) {
                continue;
            }
            List<String> bare = records.texts(0);
            boolean row =
                    most == 0
                            && startLine == layout.skippedLines() + 1
                            && bare.size() == expected.size()
                            && isData(bare, quoted);
            if ((named(bare) <= most || 2 * named(bare) <= filled(bare)) && !row) {
                continue;
            }
            String place = (row ? "the row on line " : "the header on line ") + startLine;
            if (!read(quoted, start, 1)
                    || records.texts(0).stream().anyMatch(cell -> LINE_END.matcher(cell).find())) {
                throw SqlState.BAD_COPY_FILE_FORMAT
                        .error("unterminated CSV quoted field")
                        .withDetail("A quote in " + place + " is not closed on that line.")
                        .withHint(DelimitedFormat.QUOTE_HINT);
            }
            if (records.width(0) == 1 && bare.size() > 1) {
                throw SqlState.BAD_COPY_FILE_FORMAT
                        .error("one pair of quotes encloses all of " + place)
                        .withHint("Save the file again with a cell for each value.");
            }
        }
    }

    /**
     * The start of a file, with as many more bytes as the comments and skipped lines on top of it
     * take.
     */
    static byte[] sample(InputStream in, int skippedLines) throws IOException {
        ByteArrayOutputStream sample = new ByteArrayOutputStream();
        long lines = 0;
        while (true) {
            byte[] piece = in.readNBytes(InputFile.SAMPLE_BYTES);
            if (piece.length < InputFile.SAMPLE_BYTES && sample.size() == 0) {
                return piece;
            }
            sample.write(piece);
            String text = new String(piece, StandardCharsets.ISO_8859_1);
            boolean preamble = lines < skippedLines || startsWithComments(text);
            if (!preamble
                    || piece.length < InputFile.SAMPLE_BYTES
                    || sample.size() > Dialect.MAX_ROW_BYTES / 4) {
                return sample.toByteArray();
            }
            lines += text.lines().count() - 1;
        }
    }

    /** The first line is left out, since it may be the end of one. */
    private static boolean startsWithComments(String text) {
        return text.lines()
                .skip(1)
                .limit(MAX_TITLE_LINES)
                .anyMatch(line -> COMMENT.matcher(line).lookingAt());
    }

    /**
     * How many empty fields the rows have after the last one that the header names, if nearly all
     * of the first rows have some; else 0. In a single row, one is as likely to show a stray
     * delimiter.
     */
    int emptyTail(Header header, int width) {
        // A few rows settle it for most files, which counts where there are thousands of small
        // ones.
        if (strict
                || !read(header.dialect(), header.offset(), SAMPLE_ROWS)
                || IntStream.range(0, records.size()).noneMatch(row -> endsEmpty(row, width))
                || !read(header.dialect(), header.offset(), TAIL_SAMPLE_ROWS)) {
            return 0;
        }
        int tail = 0;
        int with = 0;
        int without = 0;
        for (int row = header.names() == null ? 0 : 1; row < records.size(); row++) {
            if (records.width(row) == width) {
                without += repeatsHeader(row, header) ? 0 : 1;
            } else if (endsEmpty(row, width)) {
                tail = Math.max(tail, records.width(row) - width);
                with++;
            }
        }
        return with >= 3 * without ? tail : 0;
    }

    private boolean repeatsHeader(int row, Header header) {
        List<String> names = header.names();
        return names != null
                && names.get(0).equals(Objects.requireNonNullElse(records.text(row, 0), ""))
                && records.texts(row).equals(names);
    }

    /** Whether a row has more fields than {@code width}, and all the further ones are empty. */
    private boolean endsEmpty(int row, int width) {
        return records.width(row) > width
                && IntStream.range(width, records.width(row))
                        .allMatch(field -> records.length(row, field) == 0);
    }

    private void skipPreamble() {
        while (bytes.startsWith("\u00EF\u00BB\u00BF", offset)) {
            offset += 3;
        }
        Matcher declared = SEPARATOR_LINE.matcher(bytes).region(offset, bytes.length());
        if (!strict && declared.lookingAt()) {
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

    /** The line that names the most columns, of the one at hand and up to {@code further} more. */
    private Header bestHeader(long further) {
        Header best = noHeader();
        long most = 0;
        long last = line + further;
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
        int width = expected.size();
        for (char delimiter : delimiters) {
            Dialect dialect = dialect(delimiter);
            if (read(dialect, offset, 1)
                    && (records.width(0) == width || (!strict && endsEmpty(0, width)))
                    && (layout.header() != null
                            || isData(records.texts(0).subList(0, width), dialect))) {
                return new Header(dialect, firstRowOffset(), line, null);
            }
        }
        return layout.header() == null ? null : noHeader();
    }

    private Header noHeader() {
        return new Header(dialect(delimiters.get(0)), firstRowOffset(), line, null);
    }

    /** To COPY, a byte-order mark before the first row is part of its first value. */
    private int firstRowOffset() {
        return strict && line == 1 ? 0 : offset;
    }

    private boolean isData(List<String> cells, Dialect dialect) {
        return (dialect.style() == Dialect.Style.TEXT && named(cells) == 0)
                || IntStream.range(0, cells.size())
                        .anyMatch(
                                i ->
                                        !expected.get(i).type().kind().isText()
                                                && FIGURE.matcher(cells.get(i)).matches());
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
        return dialect(styles.apply(delimiter), delimiter);
    }

    private Dialect dialect(Dialect.Style chosen, char delimiter) {
        char quote = Objects.requireNonNullElse(layout.quote(), '"');
        char escape = Objects.requireNonNullElse(layout.escape(), quote);
        return new Dialect(
                chosen,
                (byte) delimiter,
                (byte) quote,
                (byte) escape,
                layout.nullTexts().isEmpty() ? List.of(chosen.nullText()) : layout.nullTexts(),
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
