package dev.holdfast.exec.load.infer;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.load.delivery.FolderValue;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.files.ReadOptions;
import dev.holdfast.exec.load.files.TableInput;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads a draft table's files as a check would, and revises the types that their values refuse. */
final class TableReader {
    /** Takes the batches of one reading. */
    interface Sink {
        /**
         * Takes a batch, and returns whether it wants more.
         *
         * @param columns in the table's order and types; null where the file lacks the column
         * @param skipped the rows that cannot be read
         */
        boolean accept(@Nullable Vector[] columns, int rows, BitSet skipped);
    }

    private final ReadOptions options;
    private final ReadContext context;

    TableReader(ReadOptions options, ReadContext context) {
        this.options = options;
        this.context = context;
    }

    /** Gives each column the type that the shapes of all its texts suggest. */
    void proposeTypes(DraftTable table) {
        List<ShapeCounts> shapes = table.columns.stream().map(column -> new ShapeCounts()).toList();
        for (TableFile file : table.files) {
            for (FolderValue folder : file.folderValues()) {
                for (DraftColumn column : table.spellings(folder.key())) {
                    if (folder.value() != null && table.columns.contains(column)) {
                        shapes.get(table.columns.indexOf(column)).add(folder.value());
                    }
                }
            }
        }
        TableDef texts = table.definition(column -> SqlType.TEXT);
        // A row of texts cannot be told from a header, so the reader is told.
        table.untypedFiles.forEach(
                (named, files) ->
                        read(
                                new TableFiles(texts, files),
                                named ? options : withoutHeader(),
                                new long[shapes.size()],
                                (columns, rows, skipped) -> {
                                    for (int i = 0; i < columns.length; i++) {
                                        Vector column = columns[i];
                                        if (column != null && !shapes.get(i).isText()) {
                                            shapes.get(i).add(column, rows, skipped);
                                        }
                                    }
                                    return !shapes.stream().allMatch(ShapeCounts::isText);
                                }));
        for (int i = 0; i < shapes.size(); i++) {
            ShapeCounts.Proposal proposal = shapes.get(i).proposal();
            if (proposal != null) {
                table.columns.get(i).widen(proposal.type());
                if (proposal.offenders() > 0) {
                    table.columns.get(i).refuseType(proposal.offenders(), true);
                }
            }
        }
    }

    /**
     * Reads the rows in the table's types. If that shows a type to be wrong, its column becomes
     * text, what the sink has been given is void, and the result is false.
     */
    boolean read(DraftTable table, Sink sink) {
        long[] faults = new long[table.columns.size()];
        table.columns.forEach(column -> column.nulls = 0);
        table.rows = 0;
        table.unreadableRows = 0;
        try {
            read(
                    new TableFiles(table.definition(column -> column.type), table.files),
                    options,
                    faults,
                    (columns, rows, skipped) -> {
                        count(table, columns, rows, skipped);
                        // Once a type has failed, the count of its offenders must be that of all
                        // rows.
                        return Arrays.stream(faults).anyMatch(count -> count > 0)
                                || sink.accept(columns, rows, skipped);
                    });
        } catch (SqlException e) {
            ambiguousColumn(table, e)
                    .doubtType(e.getMessage() + (e.hint() == null ? "" : ". " + e.hint()));
            return false;
        }
        for (int i = 0; i < faults.length; i++) {
            DraftColumn column = table.columns.get(i);
            if (faults[i] > 0) {
                column.refuseType(
                        faults[i],
                        Tolerance.nearlyHolds(faults[i], table.rows - column.nulls + faults[i]));
            }
        }
        return Arrays.stream(faults).allMatch(count -> count == 0);
    }

    /** The column of a value that has stopped the reader. Any other error is thrown again. */
    private static DraftColumn ambiguousColumn(DraftTable table, SqlException error) {

        return table.columns.stream()
                .filter(column -> !column.isText() && column.name.equals(error.name()))
                .findFirst()
                .orElseThrow(() -> error);
    }

    private static void count(
            DraftTable table, @Nullable Vector[] columns, int rows, BitSet skipped) {
        int readable = rows - skipped.cardinality();
        table.rows += readable;
        table.unreadableRows += rows - readable;
        for (int i = 0; i < columns.length; i++) {
            Vector values = columns[i];
            int nulls = values == null ? readable : 0;
            if (values != null && values.hasNulls(rows)) {
                for (int row = 0; row < rows; row++) {
                    nulls += values.isNull(row) && !skipped.get(row) ? 1 : 0;
                }
            }
            table.columns.get(i).nulls += nulls;
        }
    }

    /** Counts, in {@code faults}, the values that each column's type refuses and text might not. */
    private void read(TableFiles files, ReadOptions how, long[] faults, Sink sink) {
        if (faults.length == 0) {
            return;
        }
        try (Arena arena = context.vectors().arena();
                RowReader reader = new TableInput(files, how).open(context)) {
            @Nullable Vector[] converted = new Vector[faults.length];
            for (InputBatch batch = reader.next(); batch != null; batch = reader.next()) {
                context.checkInterrupts();
                int rows = batch.values().size();
                BitSet skipped = new BitSet();
                batch.faults().stream()
                        .filter(
                                fault ->
                                        fault.column() == null
                                                || fault.column().type().kind().isText())
                        .forEach(fault -> skipped.set(fault.index()));
                for (RowFault fault : batch.faults()) {
                    if (fault.column() != null && !skipped.get(fault.index())) {
                        faults[fault.column().id()]++;
                    }
                }
                @Nullable Vector[] columns = new Vector[faults.length];
                for (int i = 0; i < reader.columns().size(); i++) {
                    ColumnDef column = reader.columns().get(i);
                    Vector values = batch.values().column(i);
                    if (!fits(values.type(), column.type())) {
                        Vector into =
                                Objects.requireNonNullElseGet(
                                        converted[column.id()], () -> arena.vector(column.type()));
                        converted[column.id()] = into;
                        BitSet refused = convert(values, into, rows);
                        if (column.type().kind().isText()) {
                            skipped.or(refused);
                        } else {
                            faults[column.id()] += refused.cardinality();
                        }
                        values = into;
                    }
                    columns[column.id()] = values;
                }
                if (!sink.accept(columns, rows, skipped)) {
                    return;
                }
            }
        }
    }

    private static boolean fits(SqlType read, SqlType column) {
        return read.equals(column)
                || (read.kind().isInteger()
                        && column.kind().isInteger()
                        && read.layout().width() <= column.layout().width());
    }

    /** For a folder's value, or a file that declares another type. Returns the rows that failed. */
    private BitSet convert(Vector from, Vector into, int rows) {
        BitSet refused = new BitSet();
        into.reserve(rows);
        Object last = null;
        Object result = null;
        for (int row = 0; row < rows; row++) {
            Object value = from.get(row);
            try {
                if (!Objects.equals(value, last)) {
                    result =
                            value == null
                                    ? null
                                    : Casts.convert(
                                            value, from.type(), into.type(), false, context.zone());
                    last = value;
                }
                into.set(row, result);
            } catch (SqlException e) {
                into.setNull(row);
                refused.set(row);
            }
        }
        return refused;
    }

    private ReadOptions withoutHeader() {
        FormOptions form = options.form();
        FormOptions.TextLayout text = form.layout();
        return options.with(
                form.with(
                        new FormOptions.TextLayout(
                                text.charset(),
                                text.delimiter(),
                                text.quote(),
                                text.escape(),
                                text.nullTexts(),
                                false,
                                text.skippedLines())));
    }
}
