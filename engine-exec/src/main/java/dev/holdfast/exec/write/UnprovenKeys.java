package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Finds the rows in which an update checks a NOT VALID foreign key even if it leaves its value
 * alone. As in PostgreSQL, these are the rows that the transaction has written before, and those
 * whose MATCH FULL key is partly NULL.
 */
final class UnprovenKeys {
    private final WriteContext context;
    private final Table stored;
    private final List<ForeignKeyEnforcer> keys = new ArrayList<>(0);

    UnprovenKeys(WriteContext context, TableDef table) {
        this.context = context;
        this.stored = context.tables().storedForWriting(table);
        for (ForeignKeyEnforcer key : context.activeRules(table).foreignKeys()) {
            if (!key.constraint().validated()) {
                keys.add(key);
            }
        }
    }

    void addColumnsTo(BitSet read) {
        keys.forEach(key -> key.columns().forEach(read::set));
    }

    /** Notes them in {@code changes}, before the rows are given their new {@code values}. */
    void find(int[] rows, Batch values, KeyChanges changes) {
        if (keys.isEmpty()) {
            return;
        }
        BitSet written = stored.writtenBy(context.transaction(), rows, values.size());
        for (ForeignKeyEnforcer key : keys) {
            BitSet doubted = new BitSet();
            for (int row = 0; row < values.size(); row++) {
                doubted.set(
                        row,
                        !key.exempts(values, row)
                                && (written.get(row) || key.hasNull(values, row)));
            }
            changes.doubt(key.constraintOid(), doubted);
        }
    }
}
