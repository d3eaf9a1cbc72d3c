package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.FormOptions.TextLayout;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.io.csv.RecordReader;
import dev.holdfast.exec.io.csv.Records;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds a file's delimiter and header together: they are the pair under which a line names the most
 * of the table's columns.
 */
final class HeaderDetector {

    private static final Pattern FIGURE = Pattern.compile("\\s*-?\\d.*");

    /**
     * How a file starts.
     *
     * @param offset where its header is in its UTF-8 bytes, or else its first row
     * @param line the line of that place
     * @param names the header's cells, or null if it has none
     */
    record Header(Dialect dialect, int offset, long line, @Nullable List<String> names) {}

    private final byte[] sample;

    private final TableDef table;
    private final List<ColumnDef> expected;
    private final TextLayout layout;
    private final int maxRowBytes;
    private final boolean strict;
    private final Set<String> notes;

    /** The rules for quotes and escapes of a file with some delimiter. */
    private final Function<Character, Dialect.Style> styles;

    private final Function<String, List<ColumnDef>> columns;
    private final List<String> columnKeys = new ArrayList<>();
    private final SampleReader reader;
    private final Records records;
    private final Preamble top;

    /** {@code tabsFirst} says that the delimiter is a tab, unless another names more columns. */
    HeaderDetector(
            byte[] sample,
            InputFile file,
            TextLayout layout,
            Function<Character, Dialect.Style> styles,
            boolean tabsFirst) {
        this.sample = sample;
        this.reader = new SampleReader(sample);
        this.records = reader.records;
        this.top = new Preamble(sample, file, layout, tabsFirst);
        this.table = file.table();
        this.expected = file.expectedColumns();
        this.styles = styles;
        this.strict = file.options().strict();
        this.notes = file.notes();
        this.maxRowBytes = file.options().maxRowBytes();
        this.layout = layout;
        this.columns = LooseNames.index(table.columns(), ColumnDef::name);
        for (ColumnDef column : table.columns()) {
            columnKeys.add(LooseNames.key(column.name()));
        }
    }

    Header find() {
        top.skipDeclared();
        if (top.restIsBlank()) {
            return noHeader();
        }
        Header afterComments = Boolean.FALSE.equals(layout.header()) ? null : headerAfterComments();
        if (afterComments != null) {
            return withPadding(afterComments);
        }
        long first = top.line;
        Header commented = Boolean.FALSE.equals(layout.header()) ? null : headerAmongComments();
        if (commented != null) {
            return withPadding(commented);
        }
        top.skipComments(true);
        if (top.line > first) {
            notes.add("the comments above line " + top.line + " are passed over");
        }
        return findBelowComments();
    }

    /**
     * After {@link #find}: the first line with its end if nothing else was looked at, or else null.
     */
    byte @Nullable [] decidingLine() {
        byte[] line = top.onlyLine();
        return line != null && reader.used <= line.length ? line : null;
    }

    /**
     * The first rows of a file that has no table yet. The delimiter is the one under which the most
     * rows are equally wide, and a comment is a line that starts as one and has another width.
     */
    List<List<String>> topRows() {
        top.skipDeclared();
        List<List<String>> best = List.of();
        long bestScore = -1;
        for (char delimiter : top.delimiters) {
            List<List<String>> rows = firstRows(dialect(delimiter));
            List<List<String>> plain =
                    rows.stream().filter(row -> !Preamble.isComment(row)).toList();
            int[] widths =
                    (plain.isEmpty() ? rows : plain)
                            .stream().mapToInt(List::size).sorted().toArray();
            int width = widths.length == 0 ? 0 : widths[widths.length / 2];
            List<List<String>> kept =
                    rows.stream()
                            .dropWhile(row -> Preamble.isComment(row) && row.size() != width)
                            .toList();
            long even = kept.stream().filter(row -> row.size() == width).count();
            long score = width > 1 ? even * Short.MAX_VALUE + width : 0;
            if (score > bestScore) {
                best = kept;
                bestScore = score;
            }
        }
        return best;
    }

    private List<List<String>> firstRows(Dialect dialect) {
        RecordReader all = reader.open(dialect, top.offset);
        List<List<String>> rows = new ArrayList<>();
        try {
            while (rows.size() < 4 * Preamble.MAX_TITLE_LINES && all.read(records, 1)) {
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
        int start = top.offset;
        long startLine = top.line;
        Header positional = Boolean.TRUE.equals(layout.header()) ? null : positional();
        if (positional != null && layout.header() != null) {
            return positional;
        }
        Header best = bestHeader(strict ? 0 : Preamble.MAX_TITLE_LINES);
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
        top.moveTo(start, startLine);
        do {
            requireSoundQuotes(top.offset, top.line, 0);
        } while (top.line < startLine + Preamble.MAX_TITLE_LINES && top.nextLine());
        String text = new String(sample, start, sample.length - start, StandardCharsets.UTF_8);
        throw new MissingHeader(text, startLine, table, this::named).error();
    }

    /** The header below the comments on top of the file, or null if it lacks either. */
    private @Nullable Header headerAfterComments() {
        int start = top.offset;
        long startLine = top.line;
        top.skipComments(false);
        Header found = top.line > startLine ? bestHeader(0) : null;
        top.moveTo(start, startLine);
        return found != null && namesMost(found) ? found : null;
    }

    /** A header that is itself one of the last comment lines, as in {@code # year,ppm}, or null. */
    private @Nullable Header headerAmongComments() {
        int start = top.offset;
        long startLine = top.line;
        top.skipComments(true);
        long end = top.line;
        top.moveTo(start, startLine);
        while (top.line < end - Preamble.MAX_TITLE_LINES) {
            top.nextLine();
        }
        Header found =
                end > startLine ? bestHeader(end - top.line + Preamble.MAX_TITLE_LINES) : null;
        top.moveTo(start, startLine);
        return found != null
                        && found.line() < end
                        && namesMost(found)
                        && 2 * filled(Objects.requireNonNull(found.names())) > expected.size()
                ? found
                : null;
    }

    private boolean namesMost(Header header) {
        return header.names() != null && 2 * named(header.names()) > filled(header.names());
    }

    /**
     * Refuses a line whose quotes are broken, if without them it would be a header that names more
     * columns than {@code most}, or else a first row.
     */
    private void requireSoundQuotes(int start, long startLine, long most) {
        for (char delimiter : top.delimiters) {
            Dialect quoted = dialect(delimiter);
            if (most >= expected.size()
                    || quoted.style() == Dialect.Style.TEXT
                    || !reader.read(quoted.withQuote(TextLayout.NO_QUOTE), start, 1)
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
            if (!reader.read(quoted, start, 1)
                    || records.texts(0).stream()
                            .anyMatch(cell -> Preamble.LINE_END.matcher(cell).find())) {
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

    /** The line that names the most columns, of the one at hand and up to {@code further} more. */
    private Header bestHeader(long further) {
        Header best = noHeader();
        long most = 0;
        long last = top.line + further;
        do {
            // Trying every delimiter on every line would cost a small file without a header more
            // than its rows do.
            String key = top.lineKey();
            if (key != null && !hasColumnKey(key)) {
                continue;
            }
            for (char delimiter : top.delimiters) {
                List<String> names =
                        reader.read(dialect(delimiter), top.offset, 1) && records.line(0) == 1
                                ? records.texts(0)
                                : List.of();
                if (named(names) > most) {
                    most = named(names);
                    Dialect chosen = dialect(isLoneNumber(names) ? ';' : delimiter);
                    best = new Header(chosen, top.offset, top.line, names);
                    if (most >= expected.size() || (most > 1 && most == filled(names))) {
                        return best;
                    }
                }
            }
        } while (top.line < last && top.nextLine());
        return best;
    }

    private boolean hasColumnKey(String lineKey) {
        for (String key : columnKeys) {
            if (lineKey.contains(key)) {
                return true;
            }
        }
        return false;
    }

    /** A title fills few of a row's fields. */
    private void requireTitle(Header first, Header header) {
        if (reader.read(first.dialect(), first.offset(), 1)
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
        return top.delimiters.size() > 1
                && names.size() == 1
                && columns.apply(names.get(0)).get(0).type().kind().isNumber();
    }

    /**
     * The file as one without a header, if the user says so or its first row has a number or a date
     * where the table has.
     */
    private @Nullable Header positional() {
        int width = expected.size();
        for (char delimiter : top.delimiters) {
            Dialect dialect = dialect(delimiter);
            if (reader.read(dialect, top.offset, 1)
                    && (records.width(0) == width
                            || (!strict && TrailingSeparator.endsEmpty(records, 0, width)))
                    && (layout.header() != null
                            || isData(records.texts(0).subList(0, width), dialect))) {
                return new Header(dialect, firstRowOffset(), top.line, null);
            }
        }
        return layout.header() == null ? null : noHeader();
    }

    private Header noHeader() {
        return new Header(dialect(top.delimiters.get(0)), firstRowOffset(), top.line, null);
    }

    /** To COPY, a byte-order mark before the first row is part of its first value. */
    private int firstRowOffset() {
        return strict && top.line == 1 ? 0 : top.offset;
    }

    private boolean isData(List<String> cells, Dialect dialect) {
        for (int i = 0; i < cells.size(); i++) {
            if (!expected.get(i).type().kind().isText() && FIGURE.matcher(cells.get(i)).matches()) {
                return true;
            }
        }
        return dialect.style() == Dialect.Style.TEXT && named(cells) == 0;
    }

    /** Spaces only line fields up if the header has them, and every row does too. */
    private Header withPadding(Header header) {
        Dialect dialect = header.dialect();
        if (!dialect.style().isLenient()
                || Objects.requireNonNull(header.names()).containsAll(RejectsFile.OWN_COLUMNS)
                || !isPadded(header.names())
                || !reader.read(dialect, header.offset(), SampleReader.FEW_ROWS)) {
            return header;
        }
        boolean padded = true;
        for (int row = 1; padded && row < records.size(); row++) {
            padded = isPadded(records.texts(row)) || records.isQuoted(row, records.width(row) - 1);
        }
        Dialect chosen =
                padded ? dialect(Dialect.Style.PADDED, (char) dialect.delimiter()) : dialect;
        return new Header(chosen, header.offset(), header.line(), header.names());
    }

    private static boolean isPadded(List<String> cells) {
        return cells.stream().anyMatch(cell -> cell.startsWith(" ") || cell.endsWith(" "));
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

    private long named(List<String> cells) {
        return cells.stream().map(columns).filter(found -> !found.isEmpty()).distinct().count();
    }

    private static long filled(List<String> cells) {
        return cells.stream().filter(cell -> !cell.isBlank()).count();
    }
}
