package dev.holdfast.exec.maintain;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.IndexAudit;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.table.TableScan;
import dev.holdfast.core.txn.LockMode;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.enforce.Enforcer;
import dev.holdfast.exec.enforce.KeyEnforcer;
import dev.holdfast.exec.enforce.OffendingRow;
import dev.holdfast.exec.enforce.RowChunks;
import dev.holdfast.exec.enforce.RowEnforcer;
import dev.holdfast.exec.enforce.Violations;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
import dev.holdfast.exec.write.ColumnGenerator;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.roaringbitmap.RoaringBitmap;

/**
 * Checks a table's indexes against its rows, and its rows against its validated rules. Its writers
 * wait meanwhile.
 */
public final class VerifyTable {
    private final Execution execution;
    private final TableDef table;
    private final Table stored;
    private final Consumer<SqlException> problems;

    private VerifyTable(Execution execution, TableDef table, Consumer<SqlException> problems) {
        this.execution = execution;
        this.table = table;
        this.stored = execution.stored(table);
        this.problems = problems;
    }

    /**
     * The count of the command's result is the number of rows. A table that has been dropped has
     * none.
     */
    public static Command command(int oid, Consumer<SqlException> problems) {
        return execution -> {
            execution.lock(oid, LockMode.EXCLUSIVE);
            return new Result(
                    "VERIFY",
                    execution.catalog().find(oid) instanceof TableDef table
                            ? verify(execution, table, problems)
                            : 0,
                    null);
        };
    }

    private static long verify(
            Execution execution, TableDef table, Consumer<SqlException> problems) {
        try {
            return new VerifyTable(execution, table, problems).run();
        } catch (SqlException e) {
            if (e.state() != SqlState.DATA_CORRUPTED) {
                throw e;
            }
            problems.accept(
                    e.state()
                            .error(
                                    "table \""
                                            + table.name()
                                            + "\" could not be checked: "
                                            + e.getMessage()));
            return 0;
        }
    }

    private long run() {
        RoaringBitmap rows = new RoaringBitmap();
        int[] ids = new int[Batch.DEFAULT_ROWS];
        TableScan scan = new TableScan(stored, Snapshot.latest(execution.transaction()), List.of());
        for (int count = scan.next(ids); count > 0; count = scan.next(ids)) {
            rows.addN(ids, 0, count);
        }
        rows.runOptimize();

        table.storedIndexes().forEach(this::check);
        Generation.inOrder(table).forEach(column -> checkGenerated(column, rows));
        for (Enforcer rule : execution.engine().rules(table).all()) {
            ConstraintDef constraint = table.findConstraint(rule.name());
            if (constraint == null || constraint.validated()) {
                check(rule, rows);
            }
        }
        return rows.getLongCardinality();
    }

    private void check(int storeId, IndexKey key) {
        String fault = IndexAudit.findFault(stored.index(storeId), execution.transaction());
        if (fault != null) {
            problems.accept(
                    SqlState.INDEX_CORRUPTED
                            .error(
                                    "the index on ("
                                            + String.join(
                                                    ", ",
                                                    table.columnNames(table.shown(key.columns())))
                                            + ") of table \""
                                            + table.name()
                                            + "\" does not match the rows")
                            .withDetail(fault));
        }
    }

    private void checkGenerated(ColumnDef column, RoaringBitmap rows) {
        RoaringBitmap stale = new RoaringBitmap();
        try (Arena arena = execution.newArena()) {
            ColumnGenerator generator = new ColumnGenerator(table, column::equals, arena);
            BitSet read = generator.inputs();
            read.set(column.id());
            RowChunks chunks =
                    new RowChunks(
                            table,
                            read.stream().boxed().toList(),
                            rows.getCardinality(),
                            execution,
                            arena);
            chunks.forEach(
                    rows,
                    batch -> {
                        Vector kept = batch.column(column.id());
                        generator.fill(batch, new Violations(execution, -1));
                        Vector computed = batch.column(column.id());
                        batch.put(column.id(), kept);
                        for (int i = 0; i < batch.size(); i++) {
                            if (column.type().isComparable()
                                    ? !Keys.equal(kept, i, computed, i)
                                    : !Objects.equals(kept.get(i), computed.get(i))) {
                                stale.add(chunks.rows()[i]);
                            }
                        }
                    });
        }
        if (!stale.isEmpty()) {
            problems.accept(
                    SqlState.DATA_CORRUPTED.error(
                            "the stored value of \""
                                    + column.name()
                                    + "\" in table \""
                                    + table.name()
                                    + "\" differs from its expression in "
                                    + stale.getCardinality()
                                    + (stale.getCardinality() == 1 ? " row" : " rows")));
        }
    }

    private void check(Enforcer rule, RoaringBitmap rows) {
        RoaringBitmap violators =
                rule instanceof KeyEnforcer key
                        ? key.violators(rows, execution)
                        : violators((RowEnforcer) rule, rows);
        if (!violators.isEmpty()) {
            List<Integer> columns = table.storedColumns().stream().map(ColumnDef::id).toList();
            SqlException first =
                    rule.explain(
                            OffendingRow.stored(table, columns, violators.first(), -1, execution));
            long count = violators.getLongCardinality();
            problems.accept(
                    first.state()
                            .error(
                                    "constraint \""
                                            + rule.name()
                                            + "\" of table \""
                                            + table.name()
                                            + "\" is violated by "
                                            + count
                                            + (count == 1 ? " row" : " rows"))
                            .withDetail(first.detail()));
        }
    }

    private RoaringBitmap violators(RowEnforcer rule, RoaringBitmap rows) {
        RoaringBitmap violators = new RoaringBitmap();
        try (Arena arena = execution.newArena()) {
            Vector spare = arena.vector(SqlType.BOOLEAN);
            RowChunks chunks =
                    new RowChunks(table, rule.columns(), rows.getCardinality(), execution, arena);
            chunks.forEach(
                    rows,
                    batch -> {
                        Violations found = new Violations(execution, -1);
                        rule.check(batch, spare, found);
                        for (Violations.Group group : found.groups()) {
                            group.indexes()
                                    .forEach((int index) -> violators.add(chunks.rows()[index]));
                        }
                    });
        }
        return violators;
    }
}
