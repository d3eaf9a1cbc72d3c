package dev.holdfast.exec.compile;

import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** Emits numeric arithmetic on longs, where the operands' digits show that it cannot overflow. */
final class ScaledEmitter {
    private static final int MAX = SqlType.SCALED_LONG_DIGITS;

    private final Code code;

    ScaledEmitter(Code code) {
        this.code = code;
    }

    static SqlType type(int digits, int scale) {
        return new SqlType(TypeKind.NUMERIC, digits, scale);
    }

    boolean fitCommonScale(Operand left, Operand right) {
        return left.carrier() == Carrier.SCALED
                && right.carrier() == Carrier.SCALED
                && commonDigits(left, right) <= MAX;
    }

    /** The operand's units at the larger of its own scale and the other's, as a LONG. */
    Operand atCommonScale(Operand operand, Operand other) {
        code.asm.loadLocal(operand.value());
        code.asm.push(Numerics.powerOfTen(commonScale(operand, other) - operand.type().scale()));
        code.op(Opcodes.LMUL);
        return code.save(SqlType.BIGINT, Carrier.LONG, operand.isNull());
    }

    /** The result of {@code +}, {@code -} or {@code *}, or null if it needs the exact path. */
    @Nullable Operand arithmetic(String operator, Operand left, Operand right) {
        if (!fitCommonScale(left, right)) {
            return null;
        }
        int scale = left.type().scale() + right.type().scale();
        int digits = left.type().precision() + right.type().precision();
        if (operator.equals("*") && Math.max(digits, scale) <= MAX) {
            return apply(Opcodes.LMUL, left, right, type(digits, scale));
        }
        if ((operator.equals("+") || operator.equals("-")) && commonDigits(left, right) < MAX) {
            return apply(
                    operator.equals("+") ? Opcodes.LADD : Opcodes.LSUB,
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
        if (to.isBounded() || operand.carrier() == Carrier.LONG) {
            return null;
        }
        if (scaled) {
            return operand;
        }
        code.load(operand, Carrier.LONG);
        return code.save(
                type(operand.type().kind() == TypeKind.SMALLINT ? 5 : 10, 0),
                Carrier.SCALED,
                operand.isNull());
    }

    private Operand apply(int opcode, Operand left, Operand right, SqlType type) {
        int isNull = code.eitherNull(left, right);
        code.asm.loadLocal(left.value());
        code.asm.loadLocal(right.value());
        code.op(opcode);
        return code.save(type, Carrier.SCALED, isNull);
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
