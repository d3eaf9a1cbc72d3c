package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.table.RowStatus;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/**
 * PRIMARY KEY, UNIQUE, EXCLUDE and unique indexes. Adding a row to the index claims its key and
 * tells whether another row may have it, or one that it excludes; only those few rows come here to
 * have their keys compared.
 */
public record UniqueEnforcer(TableDef table, IndexDef index) implements KeyEnforcer {
    @Override
    public String name() {
        return index.name();
    }

    @Override
    public List<Integer> columns() {
        return index.columns();
    }

    @Override
    public long id() {
        return index.oid();
    }

    @Override
    public int constraintOid() {
        ConstraintDef constraint = table.constraintOf(index);
        return constraint == null ? index.oid() : constraint.oid();
    }

    @Override
    public ConstraintDef.Timing timing() {
        ConstraintDef constraint = table.constraintOf(index);
        return constraint == null ? ConstraintDef.Timing.NOT_DEFERRABLE : constraint.timing();
    }

    /** Of rows in the set that share a key, the first is not blamed for the later ones. */
    @Override
    public RoaringBitmap violators(RoaringBitmap rows, TableAccess tables) {
        try (Arena arena = tables.newArena()) {
            Index stored = tables.storedForWriting(table).index(index.storeId());
            IndexProbe probe = stored.probe(tables.transaction(), arena);
            StoredRowReader chunks =
                    new StoredRowReader(table, columns(), rows.getCardinality(), tables, arena);
            return WaitingCheck.settle(
                    index.oid(),
                    rows,
                    tables.transaction(),
                    (pass, verdicts) ->
                            chunks.forEach(
                                    pass,
                                    batch ->
                                            probe.findAny(
                                                    stored.key().of(batch),
                                                    batch.size(),
                                                    new Meetings(
                                                            id(), chunks.rows(), pass, verdicts))));
        }
    }

    /** Those that have a rival, and not just the hash of one or the key of a deleted row. */
    @Override
    public RoaringBitmap worthDeferring(RoaringBitmap rows, TableAccess tables) {
        tables.transaction().unpark(id(), rows);
        RoaringBitmap rivalled = new RoaringBitmap();
        try (Arena arena = tables.newArena()) {
            Index stored = tables.storedForWriting(table).index(index.storeId());
            IndexProbe probe = stored.probe(tables.transaction(), arena);
            StoredRowReader chunks =
                    new StoredRowReader(table, columns(), rows.getCardinality(), tables, arena);
            chunks.forEach(
                    rows,
                    batch ->
                            probe.findAny(
                                    stored.key().of(batch),
                                    batch.size(),
                                    (position, other, status) -> {
                                        boolean rival =
                                                other != chunks.rows()[position]
                                                        && !status.isGone();
                                        if (rival) {
                                            rivalled.add(chunks.rows()[position]);
                                        }
                                        return rival;
                                    }));
        }
        return rivalled;
    }

    /** Judges the rows of a batch by the others that have their keys. */
    private static final class Meetings implements IndexProbe.Visitor {
        private final long rule;
        private final int[] rows;
        private final RoaringBitmap pass;
        private final WaitingCheck verdicts;

        Meetings(long rule, int[] rows, RoaringBitmap pass, WaitingCheck verdicts) {
            this.rule = rule;
            this.rows = rows;
            this.pass = pass;
            this.verdicts = verdicts;
        }

        @Override
        public boolean ignores(int position, int other) {
            return other == rows[position] || (other > rows[position] && pass.contains(other));
        }

        @Override
        public boolean visit(int position, int other, RowStatus status) {
            if (ignores(position, other)) {
                return false;
            }
            if (status.isSettled()) {
                verdicts.violates(rows[position]);
                return true;
            }
            Blocker blocker = status.blockerUnlessParked(rule, other);
            if (blocker != null) {
                verdicts.dependsOn(rows[position], blocker);
            }
            return blocker != null;
        }
    }

    @Override
    public KeyJudge judge(TableAccess tables, Arena arena) {
        return new UniqueJudge(this, tables, arena);
    }

    @Override
    public SqlException explain(OffendingRow row) {
        if (index.isExclusion()) {
            return SqlState.EXCLUSION_VIOLATION
                    .error("conflicting key value violates exclusion constraint \"" + name() + "\"")
                    .withDetail(
                            "Key "
                                    + row.describe(table, columns())
                                    + " conflicts with an existing key.")
                    .withOffence(row.offence(table, name(), columns()));
        }
        return SqlState.UNIQUE_VIOLATION
                .error("duplicate key value violates unique constraint \"" + name() + "\"")
                .withDetail("Key " + row.describe(table, columns()) + " already exists.")
                .withOffence(row.offence(table, name(), columns()));
    }

    @Override
    public String existingRowsMessage() {
        return "could not create "
                + (index.isExclusion() ? "exclusion constraint" : "unique index")
                + " \""
                + name()
                + "\"";
    }
}
