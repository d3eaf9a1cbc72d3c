package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.enforce.RowEnforcer;
import dev.holdfast.exec.enforce.TableRules;
import dev.holdfast.exec.enforce.Violations;
import dev.holdfast.exec.run.Execution;
import java.util.List;

/** Checks and stores the new rows of one statement in one table. */
public final class RowInserter {
    private final Execution execution;
    private final TableRules rules;
    private final RowAssembler assembler;
    private final RowPlacer placer;
    private final Vector spare;
    private long count;

    /** The input has one vector of {@code types} for each of {@code given}. */
    public RowInserter(
            Execution execution, TableDef table, List<ColumnDef> given, List<SqlType> types) {
        execution.lockRows(table);
        this.execution = execution;
        this.rules = execution.engine().rules(table);
        this.assembler = new RowAssembler(table, given, types, execution.arena());
        this.placer = new RowPlacer(execution, table);
        this.spare = execution.arena().vector(SqlType.BOOLEAN);
    }

    public long count() {
        return count;
    }

    /**
     * Stores a batch or throws its first error. Returns the rows as stored, good until the next
     * call.
     */
    public Batch insert(Batch input) {
        Violations found = new Violations(execution, count);
        Batch rows = assemble(input, found);
        // The rows before a bad one are stored all the same: one of them may be a duplicate.
        rows.resize(found.firstIndex(rows.size()));
        placer.store(rows);
        placer.checkNew(rows, found);
        found.throwFirst();
        count += rows.size();
        return rows;
    }

    /** Makes whole rows, and checks the rules that need no store. */
    Batch assemble(Batch input, Violations found) {
        execution.checkInterrupts();
        Batch rows = assembler.assemble(input, found);
        for (RowEnforcer rule : rules.rowRules()) {
            rule.check(rows, spare, found);
        }
        return rows;
    }

    RowPlacer placer() {
        return placer;
    }
}
