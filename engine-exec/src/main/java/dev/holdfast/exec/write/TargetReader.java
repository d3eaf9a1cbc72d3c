package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.run.Execution;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Reads the source of an UPDATE or a DELETE, whose first columns are those of a {@link Scan} of the
 * target. Where a join gives a target row more than once, the first counts.
 */
final class TargetReader {
    private final Execution execution;
    private final Operator input;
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
            Execution execution) {
        this.execution = execution;
        this.rowIdColumn = Scan.rowId(table).position();
        needed.set(rowIdColumn);
        if (returning != null) {
            needed.or(returning.sourceReads());
        }
        this.input = source.open(execution, needed);
        this.seen = source instanceof Scan ? null : new RoaringBitmap();
        this.distinct = new Batch(source.types().size());
    }

    /** The ids of the last batch's rows. */
    int[] rows() {
        return rows;
    }

    @Nullable Batch next() {
        for (Batch batch = input.next(); batch != null; batch = input.next()) {
            if (rows.length < batch.size()) {
                rows = new int[batch.size()];
                positions = new int[batch.size()];
            }
            Vector ids = batch.column(rowIdColumn);
            int count = 0;
            for (int i = 0; i < batch.size(); i++) {
                rows[count] = ids.getInt(i);
                positions[count] = i;
                count += seen == null || seen.checkedAdd(rows[count]) ? 1 : 0;
            }
            if (count > 0) {
                return count == batch.size()
                        ? batch
                        : distinct.gather(batch, positions, count, execution.arena());
            }
        }
        return null;
    }
}
