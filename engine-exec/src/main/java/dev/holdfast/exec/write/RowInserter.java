package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexScratch;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.enforce.ForeignKeyEnforcer;
import dev.holdfast.exec.enforce.ParentProbe;
import dev.holdfast.exec.enforce.RowEnforcer;
import dev.holdfast.exec.enforce.TableRules;
import dev.holdfast.exec.enforce.UniqueEnforcer;
import dev.holdfast.exec.enforce.Violations;
import dev.holdfast.exec.run.Execution;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.roaringbitmap.RoaringBitmap;

/** Checks and stores the new rows of one statement in one table. */
public final class RowInserter {
    private final Execution execution;
    private final TableRules rules;
    private final Table stored;
    private final RowAssembler assembler;
    private final Vector spare;
    private final IndexScratch scratch = new IndexScratch();
    private final List<ParentProbe> parents = new ArrayList<>();
    private final InputPositions positions = new InputPositions();
    private int[] rowIds = {};
    private long count;

    /** The input has one vector of {@code types} for each of {@code given}. */
    public RowInserter(
            Execution execution, TableDef table, List<ColumnDef> given, List<SqlType> types) {
        execution.lockRows(table);
        this.execution = execution;
        this.rules = execution.engine().rules(table);
        this.stored = execution.stored(table);
        this.assembler = new RowAssembler(table, given, types, execution.arena());
        this.spare = execution.arena().vector(SqlType.BOOLEAN);
        rules.foreignKeys()
                .forEach(key -> parents.add(new ParentProbe(key, execution, execution.arena())));
    }

    public long count() {
        return count;
    }

    /**
     * Stores a batch or throws its first error. Returns the rows as stored, good until the next
     * call.
     */
    public Batch insert(Batch input) {
        execution.checkInterrupts();
        Violations found = new Violations(execution, count);
        Batch rows = assembler.assemble(input, found);
        for (RowEnforcer rule : rules.rowRules()) {
            rule.check(rows, spare, found);
        }
        // The rows before a bad one are stored all the same: one of them may be a duplicate.
        rows.resize(found.firstIndex(rows.size()));
        storeAndClaimKeys(rows, found);
        found.throwFirst();
        probeParents(rows);
        count += rows.size();
        return rows;
    }

    private void storeAndClaimKeys(Batch rows, Violations found) {
        if (rowIds.length < rows.size()) {
            rowIds = new int[rows.size()];
        }
        Map<Integer, RoaringBitmap> suspects = new HashMap<>();
        rules.uniqueKeys().forEach(key -> suspects.put(key.index().storeId(), new RoaringBitmap()));
        for (Index index : stored.writer().insert(execution.transaction(), rows, rowIds)) {
            index.add(rows, rowIds, scratch, suspects.get(index.id()));
        }
        positions.add(rowIds, rows.size());
        for (UniqueEnforcer key : rules.uniqueKeys()) {
            RoaringBitmap doubtful = Objects.requireNonNull(suspects.get(key.index().storeId()));
            if (!doubtful.isEmpty()) {
                found.add(indexesOf(key.violators(doubtful, execution), rows.size()), key, rows);
            }
        }
    }

    private void probeParents(Batch rows) {
        for (int i = 0; i < parents.size(); i++) {
            ForeignKeyEnforcer key = rules.foreignKeys().get(i);
            parents.get(i)
                    .findOrphans(
                            rows,
                            (index, blocker) ->
                                    execution
                                            .endOfStatement()
                                            .recheck(key, positions)
                                            .add(rowIds[index]));
        }
    }

    private RoaringBitmap indexesOf(RoaringBitmap rows, int size) {
        RoaringBitmap indexes = new RoaringBitmap();
        for (int index = 0; index < size && !rows.isEmpty(); index++) {
            if (rows.contains(rowIds[index])) {
                indexes.add(index);
            }
        }
        return indexes;
    }
}
