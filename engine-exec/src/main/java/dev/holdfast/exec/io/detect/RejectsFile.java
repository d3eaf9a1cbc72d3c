package dev.holdfast.exec.io.detect;

import dev.holdfast.exec.io.FormOptions.TextLayout;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.io.csv.Formulas;
import dev.holdfast.exec.io.csv.LongRows;
import dev.holdfast.exec.io.csv.RecordWriter;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes rejected rows as CSV in UTF-8, which {@link DelimitedFormat} reads back as it is. */
public final class RejectsFile {
    static final List<String> OWN_COLUMNS = List.of("_line", "_violations");

    /** Comes before them, where the rows are from several files. */
    static final String FILE_COLUMN = "_file";

    /** Stands where a row's own file lacked a column that has a default. */
    public static final String DEFAULT = "\\DEFAULT";

    /** Put before the name of a field that the load was told to pass over. */
    public static final String IGNORED = "_ignored_";

    /** The layout of such a file while it is still as it was written. */
    static final TextLayout LAYOUT =
            new TextLayout(StandardCharsets.UTF_8, ',', '"', '"', List.of(), true, 0);

    private static final byte[] HEADER_END =
            ("," + String.join(",", OWN_COLUMNS)).getBytes(StandardCharsets.UTF_8);

    private static final Pattern NEGATIVE_NUMBER = Pattern.compile("-\\d[\\d.,]*+");

    private final RecordWriter writer;
    private final int width;

    public RejectsFile(Writer out, List<String> fieldNames, boolean namesFiles) throws IOException {
        this.writer = new RecordWriter(out, Dialect.standard(Dialect.Style.CSV));
        this.width = fieldNames.size();
        List<@Nullable String> header = new ArrayList<>(fieldNames);
        if (namesFiles) {
            header.add(FILE_COLUMN);
        }
        header.addAll(OWN_COLUMNS);
        write(header);
    }

    /** Whether a file starts with the header that this class writes. */
    static boolean recognizes(byte[] start) {
        int end = 0;
        while (end < start.length && start[end] != '\n' && start[end] != '\r') {
            end++;
        }
        return end >= HEADER_END.length
                && Arrays.equals(
                        start, end - HEADER_END.length, end, HEADER_END, 0, HEADER_END.length);
    }

    /**
     * A short row is filled up, and a long one is cut as {@link LongRows} says, so that our own
     * columns stay in their places. {@code file} is null unless the header names files.
     */
    public void add(
            List<@Nullable String> fields,
            @Nullable String file,
            long line,
            List<String> violations)
            throws IOException {
        List<@Nullable String> cells =
                new ArrayList<>(fields.subList(0, Math.min(width, fields.size())));
        while (cells.size() < width) {
            cells.add(null);
        }
        if (file != null) {
            cells.add(file);
        }
        cells.add(Long.toString(line));
        cells.add(
                String.join(" | ", violations)
                        + (fields.size() > width ? " " + LongRows.quote(fields) : ""));
        write(cells);
    }

    private void write(List<@Nullable String> cells) throws IOException {
        cells.replaceAll(
                cell ->
                        cell == null || NEGATIVE_NUMBER.matcher(cell).matches()
                                ? cell
                                : Formulas.guard(cell));
        writer.write(cells, field -> hasOtherDelimiter(Objects.requireNonNull(cells.get(field))));
    }

    /** A spreadsheet may split at any of these, and what follows would be a cell with no guard. */
    private static boolean hasOtherDelimiter(String cell) {
        return cell.indexOf(';') >= 0 || cell.indexOf('\t') >= 0 || cell.indexOf('|') >= 0;
    }
}
