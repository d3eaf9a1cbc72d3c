package dev.holdfast.exec.schema;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.run.Cursor;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tries a change, takes it back, and gives every row that would have stopped it. */
public final class DryRun {
    private static final List<String> NAMES =
            List.of("table_name", "constraint_name", "sqlstate", "row_key", "offending_value");
    private static final List<SqlType> TYPES = Collections.nCopies(NAMES.size(), SqlType.TEXT);

    private final Execution execution;
    private final Catalog before;
    private final List<Batch> batches = new ArrayList<>();

    private DryRun(Execution execution) {
        this.execution = execution;
        this.before = execution.catalog();
    }

    /** {@code change} hands its breaches to the consumer that it is given. */
    public static Result run(Execution execution, Consumer<Consumer<Breach>> change) {
        DryRun report = new DryRun(execution);
        Transaction.Savepoint start = execution.transaction().savepoint();
        change.accept(report::add);
        execution.transaction().rollbackTo(start);
        Iterator<Batch> rest = report.batches.iterator();
        return new Result(
                "EXPLAIN",
                0,
                new Cursor(execution, NAMES, TYPES, () -> rest.hasNext() ? rest.next() : null));
    }

    private void add(Breach breach) {
        TableDef table = breach.table();
        List<Integer> identity = breach.identity(before);
        breach.forEach(
                Integer.MAX_VALUE,
                execution,
                row ->
                        append(
                                table.name(),
                                breach.rule(),
                                breach.error().state().code(),
                                row.spellOut(table, identity),
                                row.spellOut(table, breach.columns())));
    }

    private void append(@Nullable String... cells) {
        if (batches.isEmpty() || batches.get(batches.size() - 1).size() == Batch.DEFAULT_ROWS) {
            batches.add(
                    Batch.of(
                            0,
                            TYPES.stream().map(execution.arena()::vector).toArray(Vector[]::new)));
        }
        Batch batch = batches.get(batches.size() - 1);
        for (int column = 0; column < cells.length; column++) {
            batch.column(column).reserve(batch.size() + 1).set(batch.size(), cells[column]);
        }
        batch.resize(batch.size() + 1);
    }
}
