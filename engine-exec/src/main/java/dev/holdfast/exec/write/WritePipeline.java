package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.expr.rule.RowEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Checks and stores the new rows of one statement in one table. */
public final class WritePipeline {
    /** After this many rows a statement counts as large. */
    private static final int SMALL_ROWS = 4 * Batch.DEFAULT_ROWS;

    private final WriteContext context;
    private final TableDef table;
    private final RowEnforcer[] rowRules;
    private final RowAssembler assembler;
    private final RowPlacer placer;
    private final Vector spare;
    private @Nullable BulkPlacer bulk;
    private long count;

    /** The input has one vector of {@code types} for each of {@code given}. */
    public WritePipeline(
            WriteContext context, TableDef table, List<ColumnDef> given, List<SqlType> types) {
        context.tables().lockRows(table);
        this.context = context;
        this.table = table;
        this.rowRules = context.rules(table).rowRules().toArray(RowEnforcer[]::new);
        this.assembler = new RowAssembler(table, given, types, context.arena());
        this.placer = new RowPlacer(context, table);
        this.spare = context.arena().vector(SqlType.BOOLEAN);
    }

    /** Starts another statement that inserts the same columns. */
    public void restart() {
        context.tables().lockRows(table);
        placer.positions().clear();
        count = 0;
    }

    public long count() {
        return count;
    }

    /**
     * Stores a batch or throws its first error. Returns the rows as stored, good until the next
     * call.
     */
    public Batch insert(Batch input) {
        Violations found = new Violations(context, count);
        Batch rows = assemble(input, found);
        // The rows before a bad one are stored all the same: one of them may be a duplicate.
        rows.resize(found.firstIndex(rows.size()));
        BulkPlacer later = count >= SMALL_ROWS ? bulk : null;
        if (later != null) {
            later.store(rows);
        } else {
            placer.store(rows);
            placer.checkNew(rows, found);
        }
        found.throwFirst();
        count += rows.size();
        if (later != null && later.isFull()) {
            later.settle();
        }
        return rows;
    }

    /**
     * Runs {@code feed}, which calls {@link #insert} for each batch and looks up no key of the
     * table meanwhile. A long feed then has its keys checked many batches at a time, so the error
     * of a duplicate may come from a later call of {@link #insert}, or from this one.
     *
     * @param lateChecks runs the checks that this call makes itself, and may reword their errors
     */
    public void stream(Runnable feed, Consumer<Runnable> lateChecks) {
        BulkPlacer later = new BulkPlacer(context, table, placer.positions());
        bulk = later;
        try {
            feed.run();
        } catch (SqlException e) {
            // The rows before a bad one may hold a duplicate, whose error comes first.
            if (e.state().code().startsWith("2")) {
                lateChecks.accept(later::settle);
            }
            throw e;
        } finally {
            bulk = null;
        }
        lateChecks.accept(later::settle);
    }

    /** Makes whole rows, and checks the rules that need no store. */
    public Batch assemble(Batch input, Violations found) {
        context.checkInterrupts();
        Batch rows = assembler.assemble(input, found);
        for (RowEnforcer rule : rowRules) {
            rule.check(rows, spare, found);
        }
        assembler.addHidden(found);
        return rows;
    }

    public RowPlacer placer() {
        return placer;
    }
}
