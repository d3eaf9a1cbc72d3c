package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.context.WriteConflictHandler;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/**
 * The child's side of a foreign key. A child is in its own index before it looks for its parent,
 * and a parent is marked deleted before it looks for children, so at least one of them sees the
 * other.
 */
public record ForeignKeyEnforcer(TableDef table, ConstraintDef constraint, Rule.ForeignKey key)
        implements KeyEnforcer {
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
    public RoaringBitmap violators(RoaringBitmap rows, TableAccess tables) {
        try (Arena arena = tables.newArena()) {
            ParentProbe parents = new ParentProbe(this, tables, arena);
            StoredRowReader chunks =
                    new StoredRowReader(table, columns(), rows.getCardinality(), tables, arena);
            RoaringBitmap orphans =
                    WaitingCheck.settle(
                            constraint.oid(),
                            rows,
                            tables.transaction(),
                            (pass, verdicts) ->
                                    chunks.forEach(
                                            pass,
                                            batch ->
                                                    parents.findOrphans(
                                                            batch,
                                                            (index, blocker) -> {
                                                                if (blocker == null) {
                                                                    verdicts.violates(
                                                                            chunks.rows()[index]);
                                                                } else {
                                                                    verdicts.dependsOn(
                                                                            chunks.rows()[index],
                                                                            blocker);
                                                                }
                                                            })));
            if (!orphans.isEmpty() && tables.conflicts().hasFixedSnapshot()) {
                // A parent that the snapshot still sees was there for all that the transaction
                // knows.
                chunks.forEach(
                        orphans,
                        batch -> {
                            if (!parents.withParentIn(tables.writingView(), batch).isEmpty()) {
                                throw WriteConflictHandler.concurrentUpdate();
                            }
                        });
            }
            return orphans;
        }
    }

    @Override
    public KeyJudge judge(TableAccess tables, Arena arena) {
        return new ParentJudge(this, tables, arena);
    }

    @Override
    public SqlException explain(OffendingRow row) {
        boolean partlyNull = columns().stream().anyMatch(column -> row.text(column) == null);
        String parent = row.catalog().table(key.parentOid()).name();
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
