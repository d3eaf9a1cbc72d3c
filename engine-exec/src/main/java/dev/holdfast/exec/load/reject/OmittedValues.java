package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.write.WriteContext;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Fills in the values that single rows of an upsert omit, as a JSON object may. A row that updates
 * keeps its old value, and only a new one takes the default.
 */
final class OmittedValues {
    private static final class Marking extends WriteContext {
        Marking(WriteContext outer) {
            super(outer, outer.arena());
        }

        @Override
        public boolean marksOmittedValues() {
            return true;
        }
    }

    private final List<ColumnDef> columns;
    private final Table stored;
    private final WriteContext context;
    private final Map<Integer, Batch> oldValues = new HashMap<>();
    private final Map<Integer, Vector> filled = new HashMap<>();

    OmittedValues(List<ColumnDef> columns, Table stored, WriteContext context) {
        this.columns = columns;
        this.stored = stored;
        this.context = context;
    }

    /** The context in which a reader leaves omitted values to this class. */
    static ReadContext marking(WriteContext context) {
        return new Marking(context);
    }

    /**
     * The values of a batch, good until the next call. {@code oldRows} has for each row the one
     * that it updates, if any.
     */
    Batch fill(InputBatch input, int[] oldRows) {
        Batch values = new Batch(columns.size()).resize(oldRows.length);
        for (int at = 0; at < columns.size(); at++) {
            BitSet omitted = input.omitted(at);
            Vector given = input.values().column(at);
            values.put(
                    at, omitted == null ? given : fill(columns.get(at), given, omitted, oldRows));
        }
        return values;
    }

    private Vector fill(ColumnDef column, Vector given, BitSet omitted, int[] oldRows) {
        int id = column.id();
        int[] kept =
                omitted.stream()
                        .map(index -> oldRows[index])
                        .filter(row -> row != UpsertKey.NONE)
                        .toArray();
        Batch buffer =
                oldValues.computeIfAbsent(
                        id, first -> stored.newBatch(other -> other == id, context.arena()));
        Vector old = stored.read(null, kept, kept.length, buffer).column(id);
        SqlType type = given.type();
        Vector into =
                filled.computeIfAbsent(id, first -> context.arena().vector(type))
                        .reserve(oldRows.length);
        Expr defaultValue = new Expr.Cast(RowAssembler.defaultOf(column), type, false);
        for (int index = 0, next = 0; index < oldRows.length; index++) {
            if (!omitted.get(index)) {
                into.copyRow(given, index, index);
            } else if (oldRows[index] == UpsertKey.NONE) {
                into.set(index, context.valueOf(defaultValue));
            } else if (old.type().equals(type)) {
                into.copyRow(old, next++, index);
            } else {
                into.set(
                        index,
                        context.valueOf(
                                new Expr.Cast(
                                        new Expr.Constant(old.type(), old.get(next++)),
                                        type,
                                        false)));
            }
        }
        return into;
    }
}
