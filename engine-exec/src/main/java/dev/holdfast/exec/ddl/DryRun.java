package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.query.Cursor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tries a change, takes it back, and gives every row that would have stopped it. */
public final class DryRun {
    public static final List<String> NAMES =
            List.of("table_name", "constraint_name", "sqlstate", "row_key", "offending_value");
    private static final List<SqlType> TYPES = Collections.nCopies(NAMES.size(), SqlType.TEXT);

    private final DdlContext context;
    private final Catalog before;
    private final List<Batch> batches = new ArrayList<>();

    private DryRun(DdlContext context) {
        this.context = context;
        this.before = context.catalog();
    }

    /** {@code change} hands the rows that break each rule to the consumer that it is given. */
    public static Result run(DdlContext context, Consumer<Consumer<ViolatingRows>> change) {
        DryRun report = new DryRun(context);
        Transaction.Savepoint start = context.transaction().savepoint();
        context.transactionContext()
                .session()
                .withoutDrawingOnSequences(() -> change.accept(report::add));
        context.transaction().rollbackTo(start);
        Iterator<Batch> rest = report.batches.iterator();
        return new Result(
                "EXPLAIN",
                0,
                new Cursor(context, NAMES, TYPES, () -> rest.hasNext() ? rest.next() : null));
    }

    private void add(ViolatingRows violating) {
        TableDef table = violating.table();
        List<Integer> identity = violating.identity(before);
        violating.forEach(
                Integer.MAX_VALUE,
                context,
                (row, original) ->
                        append(
                                table.name(),
                                violating.rule(),
                                violating.error().code(),
                                original.spellOut(violating.originalTable(), identity),
                                row.spellOut(table, violating.columns())));
    }

    private void append(@Nullable String... cells) {
        if (batches.isEmpty() || batches.get(batches.size() - 1).size() == Batch.DEFAULT_ROWS) {
            batches.add(
                    Batch.of(
                            0, TYPES.stream().map(context.arena()::vector).toArray(Vector[]::new)));
        }
        Batch batch = batches.get(batches.size() - 1);
        for (int column = 0; column < cells.length; column++) {
            batch.column(column).reserve(batch.size() + 1).set(batch.size(), cells[column]);
        }
        batch.resize(batch.size() + 1);
    }
}
