package dev.holdfast.exec.enforce;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.run.Execution;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.roaringbitmap.RoaringBitmap;

/**
 * The parent's side of a foreign key. It judges rows that the transaction has deleted, or moved to
 * another key; they stay stored, with their old keys, until it ends.
 *
 * @param restrict whether a child is a violation even if another row has the key by now
 */
public record ReferencedKeyEnforcer(
        TableDef table, Catalog.Reference reference, boolean restrict, ConstraintDef.Timing timing)
        implements KeyEnforcer {
    public static ReferencedKeyEnforcer of(
            TableDef parent, Catalog.Reference reference, Rule.ActionKind kind) {
        return new ReferencedKeyEnforcer(
                parent,
                reference,
                kind == Rule.ActionKind.RESTRICT,
                kind == Rule.ActionKind.NO_ACTION
                        ? reference.constraint().timing()
                        : ConstraintDef.Timing.NOT_DEFERRABLE);
    }

    @Override
    public String name() {
        return reference.constraint().name();
    }

    @Override
    public int constraintOid() {
        return reference.constraint().oid();
    }

    @Override
    public long id() {
        return -constraintOid();
    }

    @Override
    public List<Integer> columns() {
        return reference.key().parentColumns();
    }

    @Override
    public RoaringBitmap violators(RoaringBitmap rows, Execution execution) {
        // While the check was deferred, the child may have been altered or dropped.
        Catalog.Reference current =
                execution.catalog().referencesTo(table.oid()).stream()
                        .filter(
                                other ->
                                        other.constraint().oid() == constraintOid()
                                                && other.constraint().enforced())
                        .findFirst()
                        .orElse(null);
        if (current == null) {
            return new RoaringBitmap();
        }
        try (Arena arena = execution.newArena()) {
            ChildProbe children = new ChildProbe(current, execution, arena);
            Index own =
                    execution
                            .storedForWriting(table)
                            .index(table.index(current.key().parentIndexOid()).storeId());
            IndexProbe heirs = own.probe(execution.transaction(), arena);
            RowChunks chunks =
                    new RowChunks(table, columns(), rows.getCardinality(), execution, arena);
            if (current.key().period()) {
                LostPeriods periods = new LostPeriods(table, own, heirs, children, arena);
                return Verdicts.settle(
                        id(),
                        rows,
                        execution.transaction(),
                        (pass, verdicts) ->
                                chunks.forEachDeparted(
                                        pass,
                                        batch -> periods.judge(batch, chunks.rows(), verdicts)));
            }
            return Verdicts.settle(
                    id(),
                    rows,
                    execution.transaction(),
                    (pass, verdicts) ->
                            chunks.forEachDeparted(
                                    pass,
                                    batch -> {
                                        BitSet referenced = new BitSet();
                                        Map<Integer, Blocker> open =
                                                children.find(
                                                        batch,
                                                        (position, child) -> {
                                                            referenced.set(position);
                                                            return true;
                                                        });
                                        open.keySet().removeIf(referenced::get);
                                        if (!restrict
                                                && !(referenced.isEmpty() && open.isEmpty())) {
                                            heirs.find(
                                                    own.key().of(batch),
                                                    batch.size(),
                                                    (position, row, status) -> {
                                                        if (status.isSettled()) {
                                                            referenced.clear(position);
                                                            open.remove(position);
                                                        }
                                                        return status.isSettled();
                                                    });
                                        }
                                        referenced.stream()
                                                .forEach(
                                                        position ->
                                                                verdicts.violates(
                                                                        chunks.rows()[position]));
                                        open.forEach(
                                                (position, blocker) ->
                                                        verdicts.dependsOnChildren(
                                                                chunks.rows()[position], blocker));
                                    }));
        }
    }

    @Override
    public SqlException explain(OffendingRow row) {
        return (restrict ? SqlState.RESTRICT_VIOLATION : SqlState.FOREIGN_KEY_VIOLATION)
                .error(existingRowsMessage())
                .withDetail(
                        "Key "
                                + row.describe(table, columns())
                                + (restrict ? " is" : " is still")
                                + " referenced from table \""
                                + reference.child().name()
                                + "\".")
                .withOffence(row.offence(table, name(), columns()));
    }

    @Override
    public String existingRowsMessage() {
        return "update or delete on table \""
                + table.name()
                + "\" violates "
                + (restrict ? "RESTRICT setting of " : "")
                + "foreign key constraint \""
                + name()
                + "\" on table \""
                + reference.child().name()
                + "\"";
    }
}
