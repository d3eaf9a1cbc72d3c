package dev.holdfast.exec.expr.compile;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** Emits the reading of one input column: once per batch, once per 64 rows, and once per row. */
final class ColumnReader {
    private final Code code;
    private final SqlType type;
    private final Carrier carrier;
    private final int vector;
    private final int validity;
    private final int values;
    private final int validWord;
    private final int valueWord;

    /** With {@code boxesNumerics}, a scaled long is read as an object, which may be NaN. */
    ColumnReader(Code code, Expr.Column column, boolean boxesNumerics) {
        this.code = code;
        this.carrier =
                column.type().isScaledLong() && !boxesNumerics
                        ? Carrier.SCALED
                        : Carrier.of(column.type());
        this.type = column.type();
        code.loadInput();
        code.asm.push(column.position());
        code.call(Batch.class, "column");
        this.vector = code.save(Type.getType(Vector.class));
        this.validity = address("validityAddress");
        this.values = address("valuesAddress");
        this.validWord = code.asm.newLocal(Type.LONG_TYPE);
        this.valueWord = code.asm.newLocal(Type.LONG_TYPE);
    }

    /** The suffix of the {@link KernelSupport} methods that load and store a layout, if any do. */
    static @Nullable String accessor(Layout layout) {
        return switch (layout) {
            case INT16 -> "Short";
            case INT32 -> "Int";
            case INT64 -> "Long";
            case FLOAT32 -> "Float";
            case FLOAT64 -> "Double";
            case BIT, BYTES16, VARIABLE -> null;
        };
    }

    void startWord(int word) {
        loadWord(validity, word, validWord);
        if (type.layout() == Layout.BIT) {
            loadWord(values, word, valueWord);
        }
    }

    Operand read() {
        loadBit(validWord);
        code.not();
        int isNull = code.saveInt();

        if (carrier == Carrier.BOOLEAN) {
            loadBit(valueWord);
        } else {
            code.asm.loadLocal(carrier.isPrimitive() ? values : vector);
            code.asm.loadLocal(code.row);
            if (carrier.isPrimitive()) {
                code.support("load" + accessor(type.layout()));
            } else if (carrier == Carrier.SLICE) {
                code.loadScratchSlice();
                code.call(Vector.class, "getSlice");
            } else {
                code.call(Vector.class, "get");
            }
        }
        return code.save(type, carrier, isNull);
    }

    private int address(String getter) {
        code.asm.loadLocal(vector);
        code.call(Vector.class, getter);
        return code.save(Type.LONG_TYPE);
    }

    private void loadWord(int bitmap, int word, int into) {
        code.asm.loadLocal(bitmap);
        code.asm.loadLocal(word);
        code.call(Bits.class, "word");
        code.asm.storeLocal(into);
    }

    private void loadBit(int word) {
        code.asm.loadLocal(word);
        code.asm.loadLocal(code.row);
        code.support("bit");
    }
}
