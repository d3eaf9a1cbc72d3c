package dev.holdfast.exec.load;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.rule.ColumnCoercer;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.query.Selector;
import dev.holdfast.exec.write.RowInserter;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;
import org.roaringbitmap.longlong.Roaring64NavigableMap;

/** One run of {@link CopyFrom}. */
final class CopyFromRun {
    private final CopyFrom copy;
    private final RowReader input;
    private final WriteContext context;
    private final List<ColumnCoercer> coercers = new ArrayList<>();
    private final RowInserter inserter;
    private final @Nullable Selector selector;
    private final Batch coerced;
    private final Batch byColumnId;
    private final Batch chosen;

    /** The lines of the rows that went to the inserter: that of its nth row is the nth of these. */
    private final Roaring64NavigableMap lines = new Roaring64NavigableMap();

    private long tolerated;

    CopyFromRun(CopyFrom copy, RowReader input, WriteContext context) {
        this.copy = copy;
        this.input = input;
        this.context = context;
        List<ColumnDef> columns = input.columns();
        for (int i = 0; i < columns.size(); i++) {
            coercers.add(
                    new ColumnCoercer(
                            copy.table(), columns.get(i), input.types().get(i), context.arena()));
        }
        this.inserter =
                new RowInserter(
                        context,
                        copy.table(),
                        columns,
                        columns.stream().map(ColumnDef::type).toList());
        this.selector = copy.condition() == null ? null : new Selector(copy.condition(), context);
        this.coerced = new Batch(columns.size());
        this.byColumnId = new Batch(copy.table().width());
        this.chosen = new Batch(columns.size());
    }

    /** Returns the number of rows stored. */
    long run() {
        inserter.stream(
                () -> {
                    for (InputBatch rows = input.next(); rows != null; rows = input.next()) {
                        copy(rows);
                    }
                },
                this::namingLine);
        namingLine(context.endOfStatement()::run);
        if (tolerated > 0 && copy.tolerance().verbosity() != CopyFrom.Verbosity.SILENT) {
            String rows = tolerated + (tolerated == 1 ? " row" : " rows");
            String fate =
                    copy.tolerance().onError() == CopyFrom.OnError.SET_NULL
                            ? "in " + rows + ", columns were set to null"
                            : rows + (tolerated == 1 ? " was" : " were") + " skipped";
            copy.notices().accept(fate + " due to data type incompatibility");
        }
        return inserter.count();
    }

    private void copy(InputBatch rows) {
        int size = rows.values().size();
        RoaringBitmap kept = RoaringBitmap.bitmapOfRange(0, size);
        SqlException stop = null;
        for (Map.Entry<Integer, SqlException> fault : coerce(rows).entrySet()) {
            stop = tolerate(fault.getValue(), rows.line(fault.getKey()));
            if (stop != null) {
                // The rows before it are stored all the same: one of them may break a rule.
                kept.remove((long) fault.getKey(), size);
                break;
            }
            if (copy.tolerance().onError() == CopyFrom.OnError.IGNORE) {
                kept.remove(fault.getKey());
            }
        }
        if (selector != null) {
            RoaringBitmap selected = new RoaringBitmap();
            int count = selector.select(byColumnId.resize(size));
            selected.addN(selector.positions(), 0, count);
            kept.and(selected);
        }
        if (inserter.needsSingleRows()) {
            kept.forEach((int index) -> insert(rows, RoaringBitmap.bitmapOf(index)));
        } else if (!kept.isEmpty()) {
            insert(rows, kept);
        }
        if (stop != null) {
            throw stop;
        }
    }

    /**
     * Gives the values their columns' types, and returns the first error of each row that has one.
     */
    private Map<Integer, SqlException> coerce(InputBatch rows) {
        int size = rows.values().size();
        Map<Integer, SqlException> errors = new TreeMap<>();
        for (RowFault fault : rows.faults()) {
            errors.merge(
                    fault.index(),
                    fault.blame(copy.table(), fault.index()),
                    (first, next) -> isFatal(next) && !isFatal(first) ? next : first);
        }
        Violations found = new Violations(context, 0);
        List<ColumnDef> columns = input.columns();
        for (int i = 0; i < coercers.size(); i++) {
            Vector values = coercers.get(i).coerce(rows.values().column(i), size, found);
            coerced.put(i, values);
            byColumnId.put(columns.get(i).id(), values);
        }
        coerced.resize(size);
        for (Violations.Group group : found.groups()) {
            group.indexes()
                    .forEach((int index) -> errors.computeIfAbsent(index, group.error()::apply));
        }
        return errors;
    }

    /** Returns the error that ends the statement, or null if it goes on. */
    private @Nullable SqlException tolerate(SqlException error, long line) {
        CopyFrom.Tolerance tolerance = copy.tolerance();
        if (tolerance.onError() == CopyFrom.OnError.STOP || isFatal(error)) {
            return at(line, error);
        }
        if (++tolerated > tolerance.limit()) {
            return at(
                    line,
                    SqlState.INVALID_TEXT_REPRESENTATION.error(
                            "skipped more than REJECT_LIMIT ("
                                    + tolerance.limit()
                                    + ") rows due to data type incompatibility"));
        }
        Offence offence = error.offence();
        if (tolerance.verbosity() == CopyFrom.Verbosity.VERBOSE && offence != null) {
            copy.notices()
                    .accept(
                            (tolerance.onError() == CopyFrom.OnError.IGNORE
                                            ? "skipping row"
                                            : "setting to null")
                                    + " due to data type incompatibility at line "
                                    + line
                                    + " for column \""
                                    + offence.columns().get(0)
                                    + "\": \""
                                    + OffendingRow.shorten(offence.values().get(0))
                                    + "\"");
        }
        return null;
    }

    private static boolean isFatal(SqlException error) {
        return error.state() == SqlState.BAD_COPY_FILE_FORMAT
                || error.state() == SqlState.CHARACTER_NOT_IN_REPERTOIRE
                || error.state() == SqlState.FEATURE_NOT_SUPPORTED;
    }

    private void insert(InputBatch rows, RoaringBitmap kept) {
        int size = coerced.size();
        boolean whole = kept.getCardinality() == size;
        if (whole && rows.line(size - 1) - rows.line(0) == size - 1) {
            lines.addRange(rows.line(0), rows.line(0) + size);
        } else {
            kept.forEach((int index) -> lines.addLong(rows.line(index)));
        }
        namingLine(
                () ->
                        inserter.insert(
                                whole
                                        ? coerced
                                        : chosen.gather(
                                                coerced,
                                                kept.toArray(),
                                                kept.getCardinality(),
                                                context.arena())));
    }

    private void namingLine(Runnable step) {
        try {
            step.run();
        } catch (SqlException e) {
            Offence offence = e.offence();
            boolean fromInput =
                    offence != null
                            && offence.position() >= 0
                            && offence.position() < lines.getLongCardinality();
            throw offence != null && fromInput ? at(lines.select(offence.position()), e) : e;
        }
    }

    private SqlException at(long line, SqlException error) {
        Offence offence = error.offence();
        String place = "COPY " + copy.table().name() + ", line " + line;
        if (offence != null) {
            error.withOffence(offence.at(line - 1));
            place +=
                    offence.constraint() == null && offence.columns().size() == 1
                            ? ", column " + offence.columns().get(0)
                            : "";
        }
        return error.withDetail(
                error.detail() == null ? place + "." : place + ": " + error.detail());
    }
}
