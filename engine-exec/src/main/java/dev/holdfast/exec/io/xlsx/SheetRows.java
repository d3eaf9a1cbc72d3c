package dev.holdfast.exec.io.xlsx;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FileFields;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.csv.CellRow;
import dev.holdfast.exec.io.csv.CellRowReader;
import dev.holdfast.exec.io.detect.FieldMap;
import dev.holdfast.exec.io.detect.LooseNames;
import dev.holdfast.exec.io.detect.StringNotation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The rows of a sheet below its header. A row's line is its number in the sheet. */
final class SheetRows implements CellRowReader.Source {
    private static final int MAX_TITLE_ROWS = 50;

    private final InputFile file;
    private final Workbook book;
    private final String sheetName;
    private final ReadContext context;
    private final CellValues values;
    private final List<ColumnDef> columns = new ArrayList<>();

    /** By the sheet's column, the place in {@link #columns}. */
    private final Map<Integer, Integer> fields = new HashMap<>();

    private final SheetReader sheet;
    private List<Cell> header = List.of();

    /** The last row that is not data. */
    private long headerRow;

    /** The sheet's columns that the header names. */
    private final BitSet named = new BitSet();

    /** The others in which a value has been met. */
    private final BitSet unnamed = new BitSet();

    private SheetRows(InputFile file, Workbook book, String sheetName, ReadContext context)
            throws IOException {
        this.file = file;
        this.book = book;
        this.sheetName = sheetName;
        this.context = context;
        this.values = new CellValues(book, file.options(), context);
        this.sheet = book.openSheet(sheetName);
        this.headerRow = file.options().layout().skippedLines();
        ByteSource.closeWith(context.arena(), sheet);
    }

    static RowReader open(InputFile file, Workbook book, String sheetName, ReadContext context)
            throws IOException {
        SheetRows rows = new SheetRows(file, book, sheetName, context);
        rows.mapColumns();
        return new CellRowReader(
                rows.columns, StringNotation.of(file, rows.columns), rows, context);
    }

    static FileFields fields(InputFile file, Workbook book, String sheetName, ReadContext context)
            throws IOException {
        SheetRows rows = new SheetRows(file, book, sheetName, context);
        List<List<String>> top = new ArrayList<>();
        while (top.size() < 4 * MAX_TITLE_ROWS && rows.sheet.nextRow()) {
            List<String> texts = new ArrayList<>();
            for (Cell cell :
                    rows.sheet.row() <= rows.headerRow ? List.<Cell>of() : rows.cells(rows.sheet)) {
                while (texts.size() < cell.column()) {
                    texts.add("");
                }
                texts.add(cell.value());
            }
            if (!texts.isEmpty()) {
                top.add(texts);
            }
        }
        return FileFields.ofTopRows(top, file.options().layout().header());
    }

    private void mapColumns() throws IOException {
        if (!Boolean.FALSE.equals(file.options().layout().header())) {
            findHeader();
        }
        file.form().add(header.isEmpty() ? "no header" : "header in row " + headerRow);
        header.forEach(cell -> named.set(cell.column()));
        new FieldMap(header.isEmpty() ? null : header.stream().map(Cell::value).toList(), file)
                .columns()
                .forEach(
                        (place, column) -> {
                            fields.put(
                                    header.isEmpty() ? place : header.get(place).column(),
                                    columns.size());
                            columns.add(column);
                        });
    }

    /**
     * It is the first of the top rows that names the most columns. The rows above it are titles.
     */
    private void findHeader() throws IOException {
        Function<String, List<ColumnDef>> byName =
                LooseNames.index(file.table().columns(), ColumnDef::name);
        long most = 0;
        int seen = 0;
        long dataAbove = 0;
        int widestAbove = 0;
        long skipped = headerRow;
        try (SheetReader top = book.openSheet(sheetName)) {
            while (seen < MAX_TITLE_ROWS
                    && most < file.expectedColumns().size()
                    && !(most > 1 && most == header.size())
                    && top.nextRow()) {
                List<Cell> cells =
                        top.row() <= skipped
                                ? List.of()
                                : cells(top).stream()
                                        .filter(cell -> !cell.value().isBlank())
                                        .toList();
                seen += cells.isEmpty() ? 0 : 1;
                long count =
                        cells.stream()
                                .map(cell -> byName.apply(cell.value()))
                                .filter(found -> !found.isEmpty())
                                .distinct()
                                .count();
                if (count > most) {
                    if (count > 1 && widestAbove >= cells.size()) {
                        throw refusal(
                                        "row "
                                                + dataAbove
                                                + " looks like data, but row "
                                                + top.row()
                                                + " looks like a header")
                                .withHint(
                                        "Give --no-header if both are data, or --skip "
                                                + (top.row() - 1)
                                                + " to start at the header.");
                    }
                    most = count;
                    header = cells;
                    headerRow = top.row();
                } else if (cells.size() > Math.max(2, widestAbove)
                        && cells.stream().anyMatch(cell -> cell.kind() == Cell.Kind.NUMBER)) {
                    dataAbove = top.row();
                    widestAbove = cells.size();
                }
            }
        }
        if (seen > 0 && most == 0) {
            throw refusal("no row names the columns of table \"" + file.table().name() + "\"")
                    .withHint(
                            "If the cells are in the order of the columns, give --no-header, and --skip 1 to pass over a header with other names.");
        }
    }

    private SqlException refusal(String message) {
        return SqlState.BAD_COPY_FILE_FORMAT
                .error(
                        "in sheet \""
                                + sheetName
                                + "\" of \""
                                + file.source().name()
                                + "\", "
                                + message)
                .withName(file.source().name());
    }

    private List<Cell> cells(SheetReader reader) throws IOException {
        context.checkInterrupts();
        List<Cell> cells = new ArrayList<>();
        long length = 0;
        for (Cell stored = reader.nextCell(); stored != null; stored = reader.nextCell()) {
            Cell cell = values.resolve(stored);
            length += cell.value().length();
            if (length > file.options().maxRowBytes()) {
                throw refusal(
                                "row "
                                        + reader.row()
                                        + " is longer than "
                                        + file.options().maxRowBytes()
                                        + " bytes")
                        .withHint("If the row is meant to be so long, give --max-row-bytes.");
            }
            if (!cell.value().isEmpty()) {
                cells.add(cell);
            }
        }
        return cells;
    }

    @Override
    public boolean read(CellRow row) {
        try {
            while (sheet.nextRow()) {
                List<Cell> cells = sheet.row() <= headerRow ? List.of() : cells(sheet);
                if (repeatsHeader(cells)) {
                    file.notes().add("rows that repeat the header are passed over");
                } else if (fill(row, cells)) {
                    return true;
                }
            }
            return false;
        } catch (IOException e) {
            throw XlsxFormat.damaged(file.source().name(), e);
        }
    }

    /** In one column, a value may well be the same as the column's name. */
    private boolean repeatsHeader(List<Cell> cells) {
        boolean same =
                header.size() > 1 && cells.size() == header.size() && !file.options().strict();
        for (int i = 0; same && i < cells.size(); i++) {
            same =
                    cells.get(i).column() == header.get(i).column()
                            && cells.get(i).value().equals(header.get(i).value());
        }
        return same;
    }

    /** Returns whether the row has anything in it, apart from notes beside the table. */
    private boolean fill(CellRow row, List<Cell> cells) throws IOException {
        row.start(sheet.row());
        boolean filled = false;
        for (Cell cell : cells) {
            Integer field = fields.get(cell.column());
            if (field != null) {
                values.give(cell, sheet.row(), columns.get(field), row, field);
                filled |= header.size() <= 1 || !cell.value().isBlank();
            } else if (named.get(cell.column())) {
                filled = true;
            } else if (!cell.value().isBlank()) {
                passOver(cell);
            }
        }
        return filled;
    }

    private void passOver(Cell cell) {
        if (!unnamed.get(cell.column())) {
            unnamed.set(cell.column());
            List<String> passedOver = file.passedOver();
            if (passedOver != null) {
                passedOver.add("");
            }
            file.notes()
                    .add(
                            "cell "
                                    + cell.address(sheet.row())
                                    + " and those below it have no header, and are passed over");
        }
    }
}
