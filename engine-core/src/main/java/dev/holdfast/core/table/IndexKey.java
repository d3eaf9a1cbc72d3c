package dev.holdfast.core.table;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * The shape of an index.
 *
 * @param columns the ids of the key's columns
 * @param nullable those of them in which NULL is a value; a row with any other NULL has no entry
 * @param repeats whether many rows are expected to share a key
 * @param operators how each column is compared; empty if keys match by being the same
 */
public record IndexKey(
        List<Integer> columns,
        Set<Integer> nullable,
        boolean repeats,
        List<KeyOperator> operators) {

    public static IndexKey readFrom(ByteReader in) {
        List<Integer> columns = new ArrayList<>();
        Set<Integer> nullable = new HashSet<>();
        for (int count = in.readInt(); count > 0; count--) {
            int column = in.readInt();
            columns.add(column);
            if (in.readBoolean()) {
                nullable.add(column);
            }
        }
        return new IndexKey(
                List.copyOf(columns),
                Set.copyOf(nullable),
                in.readBoolean(),
                KeyOperator.readAll(in));
    }

    public void writeTo(ByteWriter out) {
        out.writeInt(columns.size());
        for (int column : columns) {
            out.writeInt(column);
            out.writeBoolean(nullable.contains(column));
        }
        out.writeBoolean(repeats);
        KeyOperator.writeAll(operators, out);
    }

    /** The key's vectors in a batch of the table's rows. */
    public Vector[] of(Batch rows) {
        Vector[] key = new Vector[columns.size()];
        for (int i = 0; i < key.length; i++) {
            key[i] = rows.column(columns.get(i));
        }
        return key;
    }

    public boolean usesAny(IntPredicate column) {
        for (int id : columns) {
            if (column.test(id)) {
                return true;
            }
        }
        return false;
    }

    /** Whether a look-up finds the rows with the same key, which a hash table can do. */
    public boolean isEquality() {
        return operators.isEmpty();
    }

    /** Whether every operator holds between two keys. */
    boolean matches(Vector[] left, int leftRow, Vector[] right, int rightRow) {
        for (int i = 0; i < left.length; i++) {
            if (!operators.get(i).holds(left[i], leftRow, right[i], rightRow)) {
                return false;
            }
        }
        return true;
    }
}
