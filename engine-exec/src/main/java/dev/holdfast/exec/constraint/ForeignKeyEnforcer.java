package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.context.WriteConflictHandler;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.BitSet;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/**
 * The child's side of a foreign key. A child is in its own index before it looks for its parent,
 * and a parent is marked deleted before it looks for children, so at least one of them sees the
 * other.
 */
public record ForeignKeyEnforcer(TableDef table, ConstraintDef constraint, Rule.ForeignKey key)
        implements NewKeyEnforcer {
    @Override
    public String name() {
        return constraint.name();
    }

    @Override
    public List<Integer> columns() {
        return key.columns();
    }

    @Override
    public int constraintOid() {
        return constraint.oid();
    }

    @Override
    public ConstraintDef.Timing timing() {
        return constraint.timing();
    }

    /** Whether the row's NULLs spare it a parent. */
    public boolean exempts(Batch rows, int row) {
        return key.matchFull() ? nulls(rows, row) == columns().size() : hasNull(rows, row);
    }

    public boolean hasNull(Batch rows, int row) {
        return nulls(rows, row) > 0;
    }

    private int nulls(Batch rows, int row) {
        int nulls = 0;
        for (int i = 0; i < columns().size(); i++) {
            nulls += rows.column(columns().get(i)).isNull(row) ? 1 : 0;
        }
        return nulls;
    }

    @Override
    public KeyCheck newCheck(TableAccess tables, Arena arena) {
        return new ForeignKeyCheck(this, tables, arena);
    }

    /**
     * A check that is faster for very many {@code children}, which must all be in their own index
     * already.
     */
    public KeyCheck newBulkCheck(long children, TableAccess tables, Arena arena) {
        return CachingForeignKeyCheck.ifItPays(this, children, tables, arena);
    }

    /** Lets the parents count that a held snapshot sees. */
    public KeyCheck.Filter parentsIn(Snapshot snapshot, TableAccess tables) {
        Table parents = tables.storedForWriting(tables.catalog().table(key.parentOid()));
        return (index, parent, status) -> parents.keepVisible(snapshot, new int[] {parent}, 1) > 0;
    }

    @Override
    public RoaringBitmap violators(RoaringBitmap rows, TableAccess tables) {
        try (Arena arena = tables.newArena()) {
            KeyCheck check = newCheck(tables, arena);
            StoredRowReader reader =
                    new StoredRowReader(table, columns(), rows.getCardinality(), tables, arena);
            RoaringBitmap orphans =
                    new WaitingCheck(id(), reader.rows(), false)
                            .violators(
                                    rows,
                                    tables.transaction(),
                                    (pass, findings) ->
                                            reader.forEach(
                                                    pass,
                                                    batch ->
                                                            check.checkLatest(
                                                                    batch,
                                                                    KeyCheck.Filter.ALL,
                                                                    findings)));
            if (!orphans.isEmpty() && tables.conflicts().hasFixedSnapshot()) {
                // A parent that the snapshot still sees was there, for all the transaction knows.
                KeyCheck.Filter seen = parentsIn(tables.writingView(), tables);
                reader.forEach(
                        orphans,
                        batch -> {
                            BitSet without = new BitSet();
                            check.checkVersions(
                                    batch, seen, (index, blocker) -> without.set(index));
                            if (without.cardinality() < batch.size()) {
                                throw WriteConflictHandler.concurrentUpdate();
                            }
                        });
            }
            return orphans;
        }
    }

    @Override
    public SqlException explain(OffendingRow row) {
        boolean partlyNull = columns().stream().anyMatch(column -> row.text(column) == null);
        String parent = row.catalog().table(key.declaredParent().oid()).name();
        return SqlState.FOREIGN_KEY_VIOLATION
                .error(existingRowsMessage())
                .withDetail(
                        partlyNull
                                ? "MATCH FULL does not allow mixing of null and nonnull key values."
                                : "Key "
                                        + row.describe(table, columns())
                                        + " is not present in table \""
                                        + parent
                                        + "\".")
                .withOffence(row.offence(table, name(), columns()));
    }

    @Override
    public String existingRowsMessage() {
        return "insert or update on table \""
                + table.name()
                + "\" violates foreign key constraint \""
                + name()
                + "\"";
    }
}
