package dev.holdfast.exec.schema;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.table.TableScan;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.enforce.Enforcer;
import dev.holdfast.exec.enforce.ForeignKeyEnforcer;
import dev.holdfast.exec.enforce.KeyEnforcer;
import dev.holdfast.exec.enforce.OffendingRow;
import dev.holdfast.exec.enforce.ParentProbe;
import dev.holdfast.exec.enforce.RowEnforcer;
import dev.holdfast.exec.enforce.TableRules;
import dev.holdfast.exec.enforce.UniqueEnforcer;
import dev.holdfast.exec.enforce.Violations;
import dev.holdfast.exec.run.Execution;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.roaringbitmap.RoaringBitmap;

/** Checks the stored rows of a table, which no one else is writing, against new rules. */
final class Validation {
    private final Execution execution;
    private final TableDef table;
    private final Table stored;

    Validation(Execution execution, TableDef table) {
        this.execution = execution;
        this.table = table;
        this.stored = execution.stored(table);
    }

    /**
     * {@code suspects} has, for each index that was just built, the rows that may be duplicates.
     */
    void checkNewRules(TableDef before, Map<Integer, RoaringBitmap> suspects) {
        if (stored.estimatedRows() == 0) {
            return;
        }
        TableRules rules = execution.engine().rules(table);
        for (UniqueEnforcer key : rules.uniqueKeys()) {
            check(key, suspects.getOrDefault(key.index().storeId(), new RoaringBitmap()));
        }
        rules.rowRules().stream().filter(rule -> isNewlyValid(rule, before)).forEach(this::check);
        rules.foreignKeys().stream()
                .filter(rule -> isNewlyValid(rule, before))
                .forEach(this::check);
    }

    private boolean isNewlyValid(Enforcer enforcer, TableDef before) {
        ConstraintDef constraint = Objects.requireNonNull(table.findConstraint(enforcer.name()));
        return constraint.validated()
                && before.constraints().stream()
                        .noneMatch(old -> old.oid() == constraint.oid() && old.validated());
    }

    private void check(RowEnforcer rule) {
        Vector spare = execution.arena().vector(SqlType.BOOLEAN);
        scan(
                rule,
                (batch, rows) -> {
                    Violations found = new Violations(execution, -1);
                    rule.check(batch, spare, found);
                    try {
                        found.throwFirst();
                    } catch (SqlException e) {
                        throw e.state().code().startsWith("23") ? refusal(rule, e) : e;
                    }
                });
    }

    private void check(ForeignKeyEnforcer key) {
        ParentProbe parents = new ParentProbe(key, execution, execution.arena());
        RoaringBitmap orphans = new RoaringBitmap();
        scan(
                key,
                (batch, rows) ->
                        parents.findOrphans(batch, (index, blocker) -> orphans.add(rows[index])));
        check(key, orphans);
    }

    private void check(KeyEnforcer key, RoaringBitmap rows) {
        RoaringBitmap violators = key.violators(rows, execution);
        if (!violators.isEmpty()) {
            throw refusal(
                    key,
                    key.explain(
                            OffendingRow.stored(
                                    table, key.columns(), violators.first(), -1, execution)));
        }
    }

    private void scan(Enforcer enforcer, BiConsumer<Batch, int[]> action) {
        Batch batch = stored.newBatch(enforcer.columns()::contains, execution.arena());
        TableScan scan = new TableScan(stored, Snapshot.latest(execution.transaction()), List.of());
        int[] rows = new int[Batch.DEFAULT_ROWS];
        for (int count = scan.next(rows); count > 0; count = scan.next(rows)) {
            execution.checkInterrupts();
            action.accept(stored.read(null, rows, count, batch), rows);
        }
    }

    private static SqlException refusal(Enforcer enforcer, SqlException firstRow) {
        return firstRow.state()
                .error(enforcer.existingRowsMessage())
                .withDetail(firstRow.detail())
                .withOffence(Objects.requireNonNull(firstRow.offence()));
    }
}
