package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.KeyCheck;
import dev.holdfast.exec.constraint.NewKeyEnforcer;
import dev.holdfast.exec.constraint.StoredRowReader;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import dev.holdfast.exec.write.WriteContext;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** One rule between rows, as one load applies it to one table. */
final class LoadKey implements CandidateKey {
    final NewKeyEnforcer enforcer;

    /** The candidates that may have an earlier rival, or lack a parent. */
    final RoaringBitmap suspects;

    /** Stored rows that {@link #checkStored} takes to be gone, though they are not deleted yet. */
    RoaringBitmap absent = new RoaringBitmap();

    private final KeyCheck check;
    private final StoredRowReader reader;

    LoadKey(NewKeyEnforcer enforcer, RoaringBitmap suspects, WriteContext context) {
        this.enforcer = enforcer;
        this.suspects = suspects;
        this.check = enforcer.newCheck(context.tables(), context.arena());
        this.reader =
                new StoredRowReader(
                        enforcer.table(),
                        enforcer.columns(),
                        Batch.DEFAULT_ROWS,
                        context.tables(),
                        context.arena());
    }

    @Override
    public RoaringBitmap suspects() {
        return suspects;
    }

    @Override
    public int parentOid() {
        Rule.ForeignKey key = reference();
        return key == null ? NO_PARENT : key.parentOid();
    }

    @Override
    public boolean isEquality() {
        return enforcer instanceof UniqueEnforcer unique
                ? unique.index().key().isEquality()
                : !Objects.requireNonNull(reference()).period();
    }

    /** The foreign key, if it is one. Under any other rule, rows exclude one another. */
    Rule.@Nullable ForeignKey reference() {
        return enforcer instanceof ForeignKeyEnforcer foreign ? foreign.key() : null;
    }

    /**
     * Gives {@code broken} the index of each row that has a rival, or lacks a parent.
     *
     * @throws WriteConflict if that depends on a transaction that has not ended
     */
    void check(Batch rows, KeyCheck.Filter filter, IntConsumer broken) {
        check.checkLatest(
                rows,
                filter,
                (index, blocker) -> {
                    if (blocker != null) {
                        throw new WriteConflict(blocker, false);
                    }
                    broken.accept(index);
                });
    }

    @Override
    public void checkStored(RoaringBitmap rows, @Nullable StoredFilter filter, IntConsumer broken) {
        int[] ids = reader.rows();
        KeyCheck.Filter byIndex =
                filter == null && absent.isEmpty()
                        ? KeyCheck.Filter.ALL
                        : (index, other, status) ->
                                !absent.contains(other)
                                        && (filter == null || filter.counts(ids[index], other));
        reader.forEach(rows, batch -> check(batch, byIndex, index -> broken.accept(ids[index])));
    }

    /** Repeats a check that changes nothing, until it meets no unfinished transaction. */
    static <T> T retrying(WriteContext context, Supplier<T> check) {
        while (true) {
            try {
                return check.get();
            } catch (WriteConflict conflict) {
                context.transaction().await(conflict.blocker());
            }
        }
    }
}
