package dev.holdfast.exec.ddl.maintenance;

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
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.KeyEnforcer;
import dev.holdfast.exec.constraint.StoredRowReader;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.expr.rule.ColumnGenerator;
import dev.holdfast.exec.expr.rule.Enforcer;
import dev.holdfast.exec.expr.rule.RowEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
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
    private final DdlContext context;
    private final TableDef table;
    private final Table stored;
    private final Consumer<SqlException> problems;

    private VerifyTable(DdlContext context, TableDef table, Consumer<SqlException> problems) {
        this.context = context;
        this.table = table;
        this.stored = context.tables().stored(table);
        this.problems = problems;
    }

    /**
     * The count of the command's result is the number of rows. A table that has been dropped has
     * none.
     */
    public static Command command(int oid, Consumer<SqlException> problems) {
        return statement -> {
            DdlContext context = new DdlContext(statement);
            context.lockExclusive(oid);
            return new Result(
                    "VERIFY",
                    context.catalog().find(oid) instanceof TableDef table
                            ? verify(context, table, problems)
                            : 0,
                    null);
        };
    }

    private static long verify(
            DdlContext context, TableDef table, Consumer<SqlException> problems) {
        try {
            return new VerifyTable(context, table, problems).run();
        } catch (SqlException e) {
            if (e.state() != SqlState.DATA_CORRUPTED) {
                throw e;
            }
            problems.accept(
                    e.reworded(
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
        TableScan scan = new TableScan(stored, Snapshot.latest(context.transaction()), List.of());
        for (int count = scan.next(ids); count > 0; count = scan.next(ids)) {
            rows.addN(ids, 0, count);
        }
        rows.runOptimize();

        table.storedIndexes().forEach(this::check);
        Generation.inOrder(table).forEach(column -> checkGenerated(column, rows));
        for (Enforcer rule : context.rules(table).all()) {
            ConstraintDef constraint =
                    rule instanceof ForeignKeyEnforcer key
                            ? key.constraint()
                            : table.findConstraint(rule.name());
            if (constraint == null || constraint.validated()) {
                check(rule, rows);
            }
        }
        return rows.getLongCardinality();
    }

    private void check(int storeId, IndexKey key) {
        String fault = IndexAudit.findFault(stored.index(storeId), context.transaction());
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
        if (Generation.readsZone(Generation.valueOf(table, column), column.type())) {
            // The time zone of the session that wrote the row is not known.
            return;
        }
        RoaringBitmap stale = new RoaringBitmap();
        try (Arena arena = context.newArena()) {
            ColumnGenerator generator = new ColumnGenerator(table, column::equals, arena);
            BitSet read = generator.inputs();
            read.set(column.id());
            StoredRowReader reader =
                    new StoredRowReader(
                            table,
                            read.stream().boxed().toList(),
                            rows.getCardinality(),
                            context.tables(),
                            arena);
            reader.forEach(
                    rows,
                    batch -> {
                        Vector kept = batch.column(column.id());
                        generator.fill(batch, new Violations(context, -1));
                        Vector computed = batch.column(column.id());
                        batch.put(column.id(), kept);
                        for (int i = 0; i < batch.size(); i++) {
                            if (column.type().isComparable()
                                    ? !Keys.equal(kept, i, computed, i)
                                    : !Objects.equals(kept.get(i), computed.get(i))) {
                                stale.add(reader.rows()[i]);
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
                        ? key.violators(rows, context.tables())
                        : violators((RowEnforcer) rule, rows);
        if (!violators.isEmpty()) {
            SqlException first =
                    StoredRowReader.explain(table, violators.first(), -1, rule, context.tables());
            long count = violators.getLongCardinality();
            problems.accept(
                    first.reworded(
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
        try (Arena arena = context.newArena()) {
            Vector spare = arena.vector(SqlType.BOOLEAN);
            StoredRowReader reader =
                    new StoredRowReader(
                            table, rule.columns(), rows.getCardinality(), context.tables(), arena);
            reader.forEach(
                    rows,
                    batch -> {
                        Violations found = new Violations(context, -1);
                        rule.check(batch, spare, found);
                        for (Violations.Group group : found.groups()) {
                            SqlException first = group.error().apply(group.indexes().first());
                            if (first.blamesValue()) {
                                // The rule could not be checked, which says nothing against the
                                // row.
                                throw first;
                            }
                            group.indexes()
                                    .forEach((int index) -> violators.add(reader.rows()[index]));
                        }
                    });
        }
        return violators;
    }
}
