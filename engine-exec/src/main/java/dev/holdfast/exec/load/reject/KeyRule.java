package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.KeyEnforcer;
import dev.holdfast.exec.constraint.KeyJudge;
import dev.holdfast.exec.constraint.StoredRowReader;
import dev.holdfast.exec.write.WriteContext;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** One rule between rows, as one load applies it to one table. */
final class KeyRule {
    final KeyEnforcer enforcer;
    final KeyJudge judge;

    /** The candidates that may have an earlier rival, or lack a parent. */
    final RoaringBitmap suspects = new RoaringBitmap();

    private final StoredRowReader chunks;

    /** Says whether a stored row counts as the rival or the parent of another. */
    interface StoredWitnesses {
        boolean counts(int row, int other);
    }

    KeyRule(KeyEnforcer enforcer, WriteContext context) {
        this.enforcer = enforcer;
        this.judge = enforcer.judge(context.tables(), context.arena());
        this.chunks =
                new StoredRowReader(
                        enforcer.table(),
                        enforcer.columns(),
                        Batch.DEFAULT_ROWS,
                        context.tables(),
                        context.arena());
    }

    /** The foreign key, if it is one. Under any other rule, rows exclude one another. */
    Rule.@Nullable ForeignKey reference() {
        return enforcer instanceof ForeignKeyEnforcer foreign ? foreign.key() : null;
    }

    void judgeStored(RoaringBitmap rows, StoredWitnesses witnesses, IntConsumer broken) {
        int[] ids = chunks.rows();
        chunks.forEach(
                rows,
                batch ->
                        judge.judge(
                                batch,
                                (index, other) -> witnesses.counts(ids[index], other),
                                index -> broken.accept(ids[index])));
    }

    /** The same, with every stored row as a witness. */
    void judgeStored(RoaringBitmap rows, IntConsumer broken) {
        int[] ids = chunks.rows();
        chunks.forEach(
                rows,
                batch ->
                        judge.judge(
                                batch, KeyJudge.Witnesses.ALL, index -> broken.accept(ids[index])));
    }

    /** Repeats a judgement that changes nothing, until it meets no unfinished transaction. */
    static <T> T patiently(WriteContext context, Supplier<T> judgement) {
        while (true) {
            try {
                return judgement.get();
            } catch (WriteConflict conflict) {
                context.transaction().await(conflict.blocker());
            }
        }
    }
}
