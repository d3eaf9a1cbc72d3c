package dev.holdfast.exec.expr.compile;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueOrder;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/** Emits comparisons. Those of integers, dates and short numerics have no branch. */
final class ComparisonEmitter {
    private final Code code;
    private final ScaledEmitter scaled;

    ComparisonEmitter(Code code) {
        this.code = code;
        this.scaled = new ScaledEmitter(code);
    }

    Operand compare(Comparison operator, Operand left, Operand right) {
        int isNull = code.eitherNull(left, right);
        if (scaled.fitCommonScale(left, right)) {
            compareLongs(
                    operator, scaled.atCommonScale(left, right), scaled.atCommonScale(right, left));
        } else if (left.carrier() == right.carrier()
                && Set.of(Carrier.BOOLEAN, Carrier.INT, Carrier.LONG).contains(left.carrier())) {
            compareLongs(operator, left, right);
        } else {
            Operand order = code.newNull(SqlType.INTEGER, Carrier.INT);
            code.unlessNull(
                    List.of(left, right),
                    () -> {
                        loadOrder(left, right);
                        code.assign(order);
                    });
            code.asm.push(0);
            compareLongs(
                    operator, order, code.save(SqlType.INTEGER, Carrier.INT, Operand.NEVER_NULL));
        }
        Operand result = code.save(SqlType.BOOLEAN, Carrier.BOOLEAN, isNull);
        if (operator != Comparison.DISTINCT) {
            return result;
        }
        code.loadIs(result, true);
        code.loadIsNull(left);
        code.loadIsNull(right);
        code.op(Opcodes.IXOR);
        code.op(Opcodes.IOR);
        return code.save(SqlType.BOOLEAN, Carrier.BOOLEAN, Operand.NEVER_NULL);
    }

    private void compareLongs(Comparison operator, Operand left, Operand right) {
        boolean swapped = operator == Comparison.GREATER || operator == Comparison.LESS_OR_EQUAL;
        code.load(swapped ? right : left, Carrier.LONG);
        code.load(swapped ? left : right, Carrier.LONG);
        code.support(operator.holds(-1) == operator.holds(1) ? "differ" : "less");
        if (operator.holds(0)) {
            code.not();
        }
    }

    private void loadOrder(Operand left, Operand right) {
        Carrier carrier = Carrier.of(left.type());
        Carrier as = carrier.isPrimitive() ? Carrier.DOUBLE : carrier;
        if (as == Carrier.OBJECT) {
            code.loadConstant(left.type(), SqlType.class);
        }
        code.load(left, as);
        code.load(right, as);
        if (as == Carrier.SLICE) {
            code.call(
                    Slice.class, left.type().kind() == TypeKind.CHAR ? "comparePadded" : "compare");
        } else {
            code.call(ValueOrder.class, as == Carrier.DOUBLE ? "compareFloats" : "compare");
        }
    }
}
