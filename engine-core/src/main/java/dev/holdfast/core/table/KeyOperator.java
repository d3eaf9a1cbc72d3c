package dev.holdfast.core.table;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.type.Range;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** How one column of a key is compared with that of another. None holds for a NULL. */
public enum KeyOperator {
    EQUAL("="),
    UNEQUAL("<>"),
    OVERLAPS("&&");

    private final String symbol;

    KeyOperator(String symbol) {
        this.symbol = symbol;
    }

    public String symbol() {
        return symbol;
    }

    /** The operators of a key whose last column is a period. */
    public static List<KeyOperator> temporal(int columns) {
        return IntStream.range(0, columns)
                .mapToObj(i -> i < columns - 1 ? EQUAL : OVERLAPS)
                .toList();
    }

    public static List<KeyOperator> readAll(ByteReader in) {
        List<KeyOperator> operators = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            operators.add(valueOf(in.readString()));
        }
        return List.copyOf(operators);
    }

    public static void writeAll(List<KeyOperator> operators, ByteWriter out) {
        out.writeInt(operators.size());
        operators.forEach(operator -> out.writeString(operator.name()));
    }

    boolean holds(Vector left, int leftRow, Vector right, int rightRow) {
        if (left.isNull(leftRow) || right.isNull(rightRow)) {
            return false;
        }
        return this == OVERLAPS
                ? range(left, leftRow).overlaps(range(right, rightRow))
                : Keys.equal(left, leftRow, right, rightRow) == (this == EQUAL);
    }

    static Range range(Vector ranges, int row) {
        return (Range) Objects.requireNonNull(ranges.get(row));
    }
}
