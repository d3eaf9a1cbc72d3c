package dev.holdfast.exec.expr.compile;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import java.util.function.UnaryOperator;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Emits three-valued logic and the expressions that choose among their operands. */
final class LogicEmitter {
    private final Code code;
    private final ExpressionEmitter expressions;
    private final ComparisonEmitter comparisons;

    LogicEmitter(Code code, ExpressionEmitter expressions, ComparisonEmitter comparisons) {
        this.code = code;
        this.expressions = expressions;
        this.comparisons = comparisons;
    }

    Operand emit(Expr expr) {
        if (expr instanceof Expr.Logic logic) {
            return combine(logic.and(), logic.terms(), UnaryOperator.identity());
        } else if (expr instanceof Expr.In in) {
            Operand operand = expressions.emit(in.operand());
            return combine(
                    false,
                    in.options(),
                    option -> comparisons.compare(Comparison.EQUAL, operand, option));
        } else if (expr instanceof Expr.Not not) {
            Operand operand = expressions.emit(not.operand());
            code.load(operand, Carrier.BOOLEAN);
            code.not();
            return code.save(SqlType.BOOLEAN, Carrier.BOOLEAN, operand.isNull());
        } else if (expr instanceof Expr.IsNull isNull) {
            code.loadIsNull(expressions.emit(isNull.operand()));
            return code.save(SqlType.BOOLEAN, Carrier.BOOLEAN, Operand.NEVER_NULL);
        } else if (expr instanceof Expr.Case choice) {
            return choose(choice);
        }
        return coalesce((Expr.Coalesce) expr);
    }

    private Operand combine(boolean and, List<Expr> terms, UnaryOperator<Operand> toTruth) {
        int decided = code.newFlag(false);
        int unknown = code.newFlag(false);
        Label done = code.asm.newLabel();
        for (Expr term : terms) {
            if (!isCheapAndSafe(term)) {
                code.asm.loadLocal(decided);
                code.asm.ifZCmp(GeneratorAdapter.NE, done);
            }
            Operand truth = toTruth.apply(expressions.emit(term));
            code.loadIs(truth, !and);
            orInto(decided);
            code.loadIsNull(truth);
            orInto(unknown);
        }
        code.asm.mark(done);
        code.asm.loadLocal(decided);
        code.not();
        code.asm.loadLocal(unknown);
        code.op(Opcodes.IAND);
        int isNull = code.saveInt();
        code.asm.loadLocal(decided);
        if (and) {
            code.not();
        }
        return code.save(SqlType.BOOLEAN, Carrier.BOOLEAN, isNull);
    }

    private void orInto(int flag) {
        code.asm.loadLocal(flag);
        code.op(Opcodes.IOR);
        code.asm.storeLocal(flag);
    }

    private Operand choose(Expr.Case choice) {
        Operand result = code.newNull(choice.type(), Carrier.of(choice.type()));
        Label done = code.asm.newLabel();
        List<Expr> parts = choice.parts();
        for (int i = 0; i + 1 < parts.size(); i += 2) {
            Label next = code.asm.newLabel();
            code.loadIs(expressions.emit(parts.get(i)), true);
            code.asm.ifZCmp(GeneratorAdapter.EQ, next);
            offer(parts.get(i + 1), result, done);
            code.asm.goTo(done);
            code.asm.mark(next);
        }
        offer(parts.get(parts.size() - 1), result, done);
        code.asm.mark(done);
        return result;
    }

    private Operand coalesce(Expr.Coalesce coalesce) {
        Operand result = code.newNull(coalesce.type(), Carrier.of(coalesce.type()));
        Label done = code.asm.newLabel();
        coalesce.options().forEach(option -> offer(option, result, done));
        code.asm.mark(done);
        return result;
    }

    /** Unless the option is NULL, makes it the result and jumps to {@code done}. */
    private void offer(Expr option, Operand result, Label done) {
        Operand value = expressions.emit(option);
        code.unlessNull(
                List.of(value),
                () -> {
                    code.load(value, result.carrier());
                    code.assign(result);
                    code.asm.goTo(done);
                });
    }

    /** Whether evaluating it needlessly costs less than a branch, and cannot raise. */
    private static boolean isCheapAndSafe(Expr expr) {
        return !expr.contains(
                node ->
                        node instanceof Expr.Call
                                || node instanceof Expr.Cast
                                || !(Carrier.of(node.type()).isPrimitive()
                                        || node.type().isScaledLong()
                                        || node instanceof Expr.Constant));
    }
}
