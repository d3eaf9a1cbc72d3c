package dev.holdfast.exec.expr.compile;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Vector;
import java.util.List;
import org.objectweb.asm.Label;
import org.objectweb.asm.Type;

/** Emits the writing of results. Bits are gathered in a register and stored once per 64 rows. */
final class ResultWriter {
    private final Code code;
    private final SqlType type;

    /** Whether results are stored directly rather than through the vector's methods. */
    private final boolean direct;

    private final int validity;
    private final int values;
    private final int validWord;
    private final int valueWord;

    ResultWriter(Code code, SqlType type) {
        this.code = code;
        this.type = type;
        this.direct = type.layout() == Layout.BIT || ColumnReader.accessor(type.layout()) != null;
        this.validity = address("validityAddress");
        this.values = address("valuesAddress");
        this.validWord = code.asm.newLocal(Type.LONG_TYPE);
        this.valueWord = code.asm.newLocal(Type.LONG_TYPE);
    }

    void startWord() {
        for (int word : List.of(validWord, valueWord)) {
            code.asm.push(0L);
            code.asm.storeLocal(word);
        }
    }

    void write(Operand result) {
        if (!direct) {
            writeThroughVector(result);
            return;
        }
        addBit(
                validWord,
                () -> {
                    code.loadIsNull(result);
                    code.not();
                });
        if (type.layout() == Layout.BIT) {
            addBit(valueWord, () -> code.load(result, Carrier.BOOLEAN));
        } else if (type.isScaledLong()
                && (result.carrier() != Carrier.SCALED || result.type().scale() != type.scale())) {
            writeThroughVector(result);
        } else {
            code.asm.loadLocal(values);
            code.asm.loadLocal(code.row);
            code.asm.loadLocal(result.value());
            code.support("store" + ColumnReader.accessor(type.layout()));
        }
    }

    void endWord(int word) {
        if (direct) {
            storeWord(validity, word, validWord);
        }
        if (type.layout() == Layout.BIT) {
            storeWord(values, word, valueWord);
        }
    }

    private void writeThroughVector(Operand result) {
        Label done = code.asm.newLabel();
        boolean slice = result.carrier() == Carrier.SLICE;
        code.unlessNull(
                List.of(result),
                () -> {
                    code.loadOutput();
                    code.asm.loadLocal(code.row);
                    code.load(result, slice ? Carrier.SLICE : Carrier.OBJECT);
                    code.call(Vector.class, slice ? "setSlice" : "set");
                    code.asm.goTo(done);
                });
        code.loadOutput();
        code.asm.loadLocal(code.row);
        code.call(Vector.class, "setNull");
        code.asm.mark(done);
    }

    private void addBit(int word, Runnable loadBit) {
        code.asm.loadLocal(word);
        code.asm.loadLocal(code.row);
        loadBit.run();
        code.support("withBit");
        code.asm.storeLocal(word);
    }

    private void storeWord(int bitmap, int word, int bits) {
        code.asm.loadLocal(bitmap);
        code.asm.loadLocal(word);
        code.asm.loadLocal(bits);
        code.call(Bits.class, "putWord");
    }

    private int address(String getter) {
        code.loadOutput();
        code.call(Vector.class, getter);
        return code.save(Type.LONG_TYPE);
    }
}
