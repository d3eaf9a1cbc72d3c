package dev.holdfast.exec.io.detect;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.io.FormOptions.TextLayout;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.io.csv.Records;
import dev.holdfast.exec.io.csv.RowInspector;
import dev.holdfast.exec.io.csv.RowLayout;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Deals with the lines that are not what they seem: the header of a file that was joined on, rows
 * that a stray quote has merged, empty lines and {@code \N}. Each finding is a note or an error.
 */
final class RowIrregularities implements RowInspector {
    private final InputFile file;
    private final Dialect dialect;
    private final StrayQuotes strayQuotes;
    private final boolean oneColumn;

    /** Whether the file is read as COPY would read it, and findings are only told. */
    private final boolean literal;

    private final boolean guessesNull;
    private final Charset charset;
    private final HeaderNames header;

    /** Whether a line that equals the header could also be a row. */
    private final boolean headerMayBeRow;

    private volatile @Nullable Boolean backslashNull;

    /**
     * @param rejects whether this is a file of rejected rows, whose form is known
     * @param csvByName whether the user has named the format
     */
    RowIrregularities(
            InputFile file,
            Charset charset,
            Dialect dialect,
            HeaderNames header,
            RowLayout layout,
            boolean rejects,
            boolean csvByName) {
        this.file = file;
        this.charset = charset;
        this.dialect = dialect;
        this.strayQuotes = new StrayQuotes(layout, dialect);
        this.oneColumn = layout.names().size() == 1 && layout.emptyTail() == 0;
        this.literal = file.options().strict() || rejects;
        this.guessesNull = !literal && (!csvByName || file.options().layout().escape() != null);
        this.header = header;
        this.headerMayBeRow =
                oneColumn
                        && layout.columns().stream()
                                .allMatch(column -> column.column().type().kind().isText());
    }

    @Override
    public boolean dropsByteOrderMark() {
        if (!literal) {
            file.notes().add("a byte-order mark within the file is passed over");
        }
        return !literal;
    }

    @Override
    public boolean readsBackslashNull() {
        Boolean known = backslashNull;
        return known != null ? known : decideBackslashNull();
    }

    private synchronized boolean decideBackslashNull() {
        Boolean known = backslashNull;
        if (known != null) {
            return known;
        }
        TextLayout given = file.options().layout();
        boolean isNull = guessesNull && given.nullTexts().isEmpty();
        if (isNull && dialect.delimiter() != '\t' && given.escape() == null) {
            Backslashes.survey(file.source(), charset, (char) dialect.delimiter())
                    .requireNoEscapes();
        }
        file.notes()
                .add(
                        isNull
                                ? "\\N is read as NULL, as an empty field is (--null '' keeps it as text)"
                                : "\\N is not read as NULL (--null '\\N' makes it so)");
        backslashNull = isNull;
        return isNull;
    }

    @Override
    public boolean keepsBlankRow(int width) {
        boolean kept = oneColumn && width == 1;
        if (kept) {
            file.notes().add("an empty line is a row, since the file has one column");
        } else if (width > 1) {
            file.notes().add("rows whose fields are all empty are passed over");
        }
        return kept;
    }

    @Override
    public boolean keeps(Records records, int row, boolean multiline) {
        if (multiline && dialect.style() != Dialect.Style.TEXT) {
            requireOneRow(records, row);
        }
        return !header.start(records, row) || !isHeader(records, row);
    }

    private boolean isHeader(Records records, int row) {
        List<String> cells = records.texts(row);
        List<String> keys = HeaderNames.keys(cells);
        if (keys.size() != header.keys.size()
                || !keys.containsAll(header.keys)
                || (headerMayBeRow && !cells.equals(header.cells))) {
            return false;
        }
        if (literal) {
            file.notes().add("a line that repeats the header is read as a row");
            return false;
        }
        if (!keys.equals(header.keys)) {
            throw SqlState.BAD_COPY_FILE_FORMAT
                    .error("a second header has the columns in another order")
                    .withDetail("It is on line " + records.line(row) + ".")
                    .withHint("If files were joined, load each by itself.");
        }
        if (headerMayBeRow) {
            throw SqlState.BAD_COPY_FILE_FORMAT
                    .error(
                            "line "
                                    + records.line(row)
                                    + " may be a row, or the header of a file that was joined on")
                    .withDetail("It is \"" + OffendingRow.shorten(cells.get(0)) + "\".")
                    .withHint(
                            "If it is a row, give --no-header, and --skip to pass over the first header. Otherwise remove it.");
        }
        file.notes().add("lines that repeat the header are passed over");
        return true;
    }

    private void requireOneRow(Records records, int row) {
        int merged = strayQuotes.mergedRows(records, row);
        if (merged == 0 || file.options().layout().quote() != null) {
            return;
        }
        if (literal || oneColumn) {
            file.notes()
                    .add(
                            "a quoted field has lines that each look like a row (--quote '' reads them as rows)");
            return;
        }
        throw SqlState.BAD_COPY_FILE_FORMAT
                .error("a stray quote seems to have merged " + merged + " rows")
                .withDetail(
                        "A quoted field starts on line "
                                + records.line(row)
                                + ", and each of its lines looks like a whole row.")
                .withHint(
                        "If the file's quotes are only text, give --quote ''. If it is one field, give --quote '\"'.");
    }
}
