package dev.holdfast.exec.expr.compile;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.function.Implementation;
import dev.holdfast.exec.expr.function.LongArguments;
import dev.holdfast.exec.expr.function.QuantifiedFunctions;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Emits the code for one row of an expression: its leaves here, and the rest by topic. */
final class ExpressionEmitter {
    private final Code code;
    private final Map<Expr, Supplier<Operand>> leaves;
    private final LogicEmitter logic;
    private final ComparisonEmitter comparisons;
    private final CallEmitter calls;
    private List<Operand> shared = List.of();

    /** {@code leaves} reads the expression's columns and parameters. */
    ExpressionEmitter(Code code, Map<Expr, Supplier<Operand>> leaves) {
        this.code = code;
        this.leaves = leaves;
        this.comparisons = new ComparisonEmitter(code);
        this.logic = new LogicEmitter(code, this, comparisons);
        this.calls = new CallEmitter(code);
    }

    Operand emit(Expr expr) {
        if (expr instanceof Expr.Constant constant) {
            return constant(constant.type(), constant.value());
        } else if (expr instanceof Expr.Call call && QuantifiedFunctions.hasFixedArray(call)) {
            return calls.overFixedArray(call, checked(call.arguments().get(0)));
        } else if (expr instanceof Expr.Call call) {
            List<Operand> arguments = new ArrayList<>();
            call.arguments().forEach(argument -> arguments.add(checked(argument)));
            return calls.call(call, arguments);
        } else if (expr instanceof Expr.Cast cast) {
            return calls.cast(cast, checked(cast.operand()));
        } else if (expr instanceof Expr.Compare compare) {
            return comparisons.compare(
                    compare.operator(),
                    compare.left().type().kind().isBytewise()
                            ? emit(compare.left())
                            : checked(compare.left()),
                    emit(compare.right()));
        } else if (expr instanceof Expr.Column || expr instanceof Expr.Parameter) {
            return Objects.requireNonNull(leaves.get(expr)).get();
        } else if (expr instanceof Expr.Let let) {
            return let(let);
        } else if (expr instanceof Expr.Shared reference) {
            return shared.get(reference.index());
        }
        return logic.emit(expr);
    }

    /** Emits an operand, and lets the statement be stopped if it is long. */
    private Operand checked(Expr expr) {
        Operand operand = emit(expr);
        Carrier carrier = operand.carrier();
        if (carrier == Carrier.SLICE || carrier == Carrier.OBJECT) {
            code.unlessNull(
                    List.of(operand),
                    () -> {
                        code.load(operand, carrier);
                        code.call(
                                LongArguments.class,
                                carrier == Carrier.SLICE ? "checkSlice" : "check");
                    });
        }
        return operand;
    }

    private Operand let(Expr.Let let) {
        List<Operand> outer = shared;
        shared = let.values().stream().map(this::emit).toList();
        Operand result = emit(let.body());
        shared = outer;
        return result;
    }

    private Operand constant(SqlType type, @Nullable Object value) {
        Carrier carrier = Carrier.of(type);
        if (value == null) {
            return code.newNull(type, carrier);
        }
        if (value instanceof BigDecimal number
                && Math.max(number.precision(), number.scale()) <= SqlType.SCALED_LONG_DIGITS) {
            code.asm.push(number.unscaledValue().longValueExact());
            return code.save(
                    ScaledEmitter.type(
                            Math.max(number.precision(), number.scale()), number.scale()),
                    Carrier.SCALED,
                    Operand.NEVER_NULL);
        }
        switch (carrier) {
            case BOOLEAN -> code.asm.push((boolean) (Boolean) value);
            case SLICE -> code.loadConstant(Implementation.toSlice(value), Slice.class);
            case OBJECT -> code.loadConstant(value, Object.class);
            default -> code.asm.visitLdcInsn(value);
        }
        return code.save(type, carrier, Operand.NEVER_NULL);
    }
}
