package dev.holdfast.exec.dml;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.query.SingleRows;
import dev.holdfast.exec.write.BeforeTriggers;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.WriteContext;
import java.util.BitSet;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Reads the source of an UPDATE or a DELETE, whose first columns are those of a {@link Scan} of the
 * target. Where a join gives a target row more than once, the first counts. A row that another part
 * of the statement has changed is passed over.
 */
final class TargetReader {
    private final WriteContext context;
    private final TableDef table;
    private final Table stored;
    private final Supplier<Operator> runs;
    private final int rowIdColumn;
    private final @Nullable RoaringBitmap seen;
    private final Batch distinct;
    private int[] rows = {};
    private int[] positions = {};

    TargetReader(
            TableDef table,
            Plan source,
            BitSet needed,
            @Nullable Returning returning,
            WriteContext context) {
        this.context = context;
        this.rowIdColumn = Scan.rowId(table).position();
        needed.set(rowIdColumn);
        if (returning != null) {
            needed.or(returning.sourceReads());
        }
        this.table = table;
        this.stored = context.tables().storedForWriting(table);
        this.runs =
                source instanceof Scan scan
                        ? scan.prepare(context, needed)
                        : () -> source.open(context, needed);
        RoaringBitmap written = context.writtenRows(table);
        this.seen = written != null || source instanceof Scan ? written : new RoaringBitmap();
        this.distinct = new Batch(source.types().size());
    }

    /**
     * Whether a source is worth running again with other parameters, and needs no more buffers for
     * it.
     */
    static boolean canRestart(Plan source) {
        return source instanceof Scan scan
                && scan.condition().contains(Expr.Parameter.class::isInstance)
                && !scan.condition().contains(Expr.Subquery.class::isInstance);
    }

    /**
     * Runs the statement once: gives {@code change} each batch and its rows' ids, and returns the
     * number of rows.
     *
     * @param change as for {@link WriteConflictHandler#write}
     */
    long changeAll(
            String statement,
            RowLock lock,
            @Nullable BeforeTriggers triggers,
            BiConsumer<Batch, int[]> change) {
        // Since the last run, the transaction may have become read-only or have let go of the
        // table.
        context.tables().requireWritable(statement);
        context.tables().lockRows(table);
        Operator input =
                triggers != null && triggers.needsSingleRows()
                        ? new SingleRows(runs.get(), context.arena())
                        : runs.get();
        long count = 0;
        for (Batch next = next(input); next != null; next = next(input)) {
            Batch batch = next;
            context.tables()
                    .conflicts()
                    .write(stored, rows, batch.size(), lock, () -> change.accept(batch, rows));
            count += batch.size() - (triggers == null ? 0 : triggers.skipped().getCardinality());
        }
        return count;
    }

    private @Nullable Batch next(Operator input) {
        for (Batch batch = input.next(); batch != null; batch = input.next()) {
            if (rows.length < batch.size()) {
                rows = new int[batch.size()];
                positions = new int[batch.size()];
            }
            batch.column(rowIdColumn).getInts(rows, batch.size());
            int count = seen == null ? batch.size() : keepUnseen(seen, batch.size());
            if (count > 0) {
                return count == batch.size()
                        ? batch
                        : distinct.gather(batch, positions, count, context.arena());
            }
        }
        return null;
    }

    private int keepUnseen(RoaringBitmap met, int size) {
        int count = 0;
        for (int i = 0; i < size; i++) {
            rows[count] = rows[i];
            positions[count] = i;
            count += met.checkedAdd(rows[count]) ? 1 : 0;
        }
        return count;
    }
}
