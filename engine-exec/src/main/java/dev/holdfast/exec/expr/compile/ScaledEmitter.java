package dev.holdfast.exec.expr.compile;

import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Emits numeric arithmetic on longs: plain where the operands' digits show that it cannot overflow,
 * and else checked.
 */
final class ScaledEmitter {
    private static final int MAX = SqlType.SCALED_LONG_DIGITS;

    /** The digits of a value of which nothing is known but that a long holds it. */
    private static final int ANY_LONG = MAX + 1;

    private enum Operation {
        ADD(Opcodes.LADD, "add"),
        SUBTRACT(Opcodes.LSUB, "subtract"),
        MULTIPLY(Opcodes.LMUL, "multiply");

        final int opcode;
        final String checked;

        Operation(int opcode, String checked) {
            this.opcode = opcode;
            this.checked = checked;
        }
    }

    private final Code code;

    ScaledEmitter(Code code) {
        this.code = code;
    }

    static SqlType type(int digits, int scale) {
        return new SqlType(TypeKind.NUMERIC, Math.min(digits, ANY_LONG), scale);
    }

    boolean fitCommonScale(Operand left, Operand right) {
        return left.carrier() == Carrier.SCALED
                && right.carrier() == Carrier.SCALED
                && allows(commonDigits(left, right));
    }

    /** The operand's units at the larger of its own scale and the other's, as a LONG. */
    Operand atCommonScale(Operand operand, Operand other) {
        code.asm.loadLocal(operand.value());
        int shift = commonScale(operand, other) - operand.type().scale();
        if (shift > 0) {
            code.asm.push(Numerics.powerOfTen(shift));
            emit(Operation.MULTIPLY, operand.type().precision() + shift);
        }
        return code.save(SqlType.BIGINT, Carrier.LONG, operand.isNull());
    }

    /** The result of {@code +}, {@code -} or {@code *}, or null if it needs the exact path. */
    @Nullable Operand arithmetic(String operator, Operand left, Operand right) {
        if (!fitCommonScale(left, right)) {
            return null;
        }
        int scale = left.type().scale() + right.type().scale();
        int digits = left.type().precision() + right.type().precision();
        if (operator.equals("*") && scale <= MAX && allows(digits)) {
            return apply(Operation.MULTIPLY, left, right, type(digits, scale));
        }
        if ((operator.equals("+") || operator.equals("-"))
                && allows(commonDigits(left, right) + 1)) {
            return apply(
                    operator.equals("+") ? Operation.ADD : Operation.SUBTRACT,
                    atCommonScale(left, right),
                    atCommonScale(right, left),
                    type(commonDigits(left, right) + 1, commonScale(left, right)));
        }
        return null;
    }

    /** The result of a cast to numeric, or null if it needs the exact path. */
    @Nullable Operand cast(Operand operand, SqlType to) {
        boolean scaled = operand.carrier() == Carrier.SCALED;
        if (!scaled && !operand.type().kind().isInteger()) {
            return null;
        }
        if (to.isScaledLong()) {
            Operand result = code.newNull(to, Carrier.SCALED);
            code.unlessNull(
                    List.of(operand),
                    () -> {
                        code.load(operand, scaled ? Carrier.SCALED : Carrier.LONG);
                        code.asm.push(operand.type().scale());
                        code.asm.push(to.precision());
                        code.asm.push(to.scale());
                        code.support("fit");
                        code.assign(result);
                    });
            return result;
        }
        if (to.isBounded()) {
            return null;
        }
        if (scaled) {
            return operand;
        }
        code.load(operand, Carrier.LONG);
        int digits =
                switch (operand.type().kind()) {
                    case SMALLINT -> 5;
                    case INTEGER -> 10;
                    default -> ANY_LONG;
                };
        return code.save(type(digits, 0), Carrier.SCALED, operand.isNull());
    }

    private Operand apply(Operation operation, Operand left, Operand right, SqlType type) {
        int isNull = code.eitherNull(left, right);
        code.asm.loadLocal(left.value());
        code.asm.loadLocal(right.value());
        emit(operation, type.precision());
        return code.save(type, Carrier.SCALED, isNull);
    }

    private boolean allows(int digits) {
        return digits <= MAX || code.mayRetry;
    }

    private void emit(Operation operation, int digits) {
        if (digits <= MAX) {
            code.op(operation.opcode);
        } else {
            code.callChecked(operation.checked);
        }
    }

    private static int commonScale(Operand left, Operand right) {
        return Math.max(left.type().scale(), right.type().scale());
    }

    private static int commonDigits(Operand left, Operand right) {
        return Math.max(
                        left.type().precision() - left.type().scale(),
                        right.type().precision() - right.type().scale())
                + commonScale(left, right);
    }
}
