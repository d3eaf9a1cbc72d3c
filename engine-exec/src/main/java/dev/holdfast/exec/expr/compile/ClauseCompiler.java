package dev.holdfast.exec.expr.compile;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.vector.Batch;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;

/**
 * Turns a clause into a {@link FailureCounter}, in the one shape that JDK 17 turns into SIMD: a
 * loop with a known bound on its offsets, values of one width, truth in the sign bit instead of a
 * comparison, and a sum as its only result.
 */
final class ClauseCompiler {
    private static final Method COUNT_FIRST =
            new Method(
                    "countFirst",
                    Type.LONG_TYPE,
                    new Type[] {Type.getType(Batch.class), Type.INT_TYPE});
    private static final Method COUNT_CHOSEN =
            new Method(
                    "countChosen",
                    Type.LONG_TYPE,
                    new Type[] {Type.getType(Batch.class), Type.INT_TYPE, Type.LONG_TYPE});
    private static final ClassCache<Clause, FailureCounter> CACHE =
            new ClassCache<>(ClauseCompiler::generate);

    private final Clause clause;
    private final Code code;
    private final GeneratorAdapter asm;

    /** The type in which the tests are computed. */
    private final Type lane;

    private final int count;

    private ClauseCompiler(Clause clause, GeneratorAdapter asm) {
        this.clause = clause;
        this.asm = asm;
        this.code = new Code(asm, false);
        boolean wide =
                clause.columns().stream()
                        .anyMatch(column -> column.type().layout() == Layout.INT64);
        this.lane = wide ? Type.LONG_TYPE : Type.INT_TYPE;
        push(0);
        this.count = code.save(lane);
    }

    static FailureCounter compile(Clause clause) {
        return CACHE.get(clause);
    }

    private static FailureCounter generate(Clause clause) {
        HiddenClass<FailureCounter> counter = new HiddenClass<>(FailureCounter.class);
        new ClauseCompiler(clause, counter.override(COUNT_FIRST)).emitCountFirst();
        new ClauseCompiler(clause, counter.override(COUNT_CHOSEN)).emitCountChosen();
        return counter.newInstance();
    }

    /**
     * JDK 17 sums a vector's lanes in every round, which costs more than a small test. So such a
     * test takes both halves of the batch at once. A larger one would make the loop too long to
     * unroll.
     */
    private void emitCountFirst() {
        boolean inHalves = clause.tests().size() == 1 && clause.tests().get(0).other() == null;
        asm.loadArg(1);
        asm.push(FailureCounter.MAX_ROWS - 1);
        code.op(Opcodes.IAND);
        asm.push(inHalves ? 1 : 0);
        code.op(Opcodes.IUSHR);
        int rounds = code.saveInt();
        asm.push(0);
        asm.storeLocal(code.row);
        Map<Expr.Column, Integer> firstHalf = addresses(code.row);
        Map<Expr.Column, Integer> secondHalf = addresses(rounds);
        code.whileRowBelow(
                rounds,
                () -> {
                    loadFailure(firstHalf);
                    if (inHalves) {
                        loadFailure(secondHalf);
                        math(GeneratorAdapter.ADD);
                    }
                    addToCount();
                    asm.iinc(code.row, 1);
                });
        returnCount();
    }

    private void emitCountChosen() {
        asm.loadArg(1);
        Map<Expr.Column, Integer> addresses = addresses(code.saveInt());
        Label done = asm.newLabel();
        Label next = asm.mark();
        asm.loadArg(2);
        asm.push(0L);
        asm.ifCmp(Type.LONG_TYPE, GeneratorAdapter.EQ, done);
        asm.loadArg(2);
        code.support("lowestBit");
        asm.storeLocal(code.row);
        loadFailure(addresses);
        addToCount();
        asm.loadArg(2);
        code.support("withoutLowestBit");
        asm.storeArg(2);
        asm.goTo(next);
        asm.mark(done);
        returnCount();
    }

    /**
     * For each column, a local with the address of its value in the row that the local {@code
     * first} names.
     */
    private Map<Expr.Column, Integer> addresses(int first) {
        Map<Expr.Column, Integer> addresses = new HashMap<>();
        for (Expr.Column column : clause.columns()) {
            code.loadInput();
            asm.push(column.position());
            asm.loadLocal(first);
            code.support("addressOf");
            addresses.put(column, code.save(Type.LONG_TYPE));
        }
        return addresses;
    }

    /** Pushes 1 if all the tests are false for the row, and else 0. */
    private void loadFailure(Map<Expr.Column, Integer> addresses) {
        Map<Expr.Column, Integer> values = new HashMap<>();
        for (Expr.Column column : clause.columns()) {
            Layout layout = column.type().layout();
            asm.loadLocal(Objects.requireNonNull(addresses.get(column)));
            asm.loadLocal(code.row);
            code.support("load" + ColumnReader.accessor(layout));
            asm.cast(layout == Layout.INT64 ? Type.LONG_TYPE : Type.INT_TYPE, lane);
            values.put(column, code.save(lane));
        }
        push(-1);
        for (Clause.Test test : clause.tests()) {
            int left = Objects.requireNonNull(values.get(test.column()));
            if (test.other() == null) {
                loadSignUnless(left, test.operator(), test.constant());
            } else {
                loadSignUnless(
                        left,
                        test.operator(),
                        (int) Objects.requireNonNull(values.get(test.other())));
            }
            math(GeneratorAdapter.AND);
        }
        asm.push(lane.getSize() * Integer.SIZE - 1);
        math(GeneratorAdapter.USHR);
    }

    /** Pushes a value that is negative unless the comparison of two locals holds. */
    private void loadSignUnless(int left, Comparison operator, int right) {
        boolean swapped = operator == Comparison.GREATER || operator == Comparison.LESS_OR_EQUAL;
        asm.loadLocal(swapped ? right : left);
        asm.loadLocal(swapped ? left : right);
        support(operator.holds(-1) == operator.holds(1) ? "signIfDiffer" : "signIfLess");
        invertIf(!operator.holds(0));
    }

    /** The same for a local and a constant. Knowing its sign leaves two operations of the five. */
    private void loadSignUnless(int left, Comparison operator, long constant) {
        if (operator.holds(-1) == operator.holds(1)) {
            push(constant);
            loadSignUnless(left, operator, code.save(lane));
            return;
        }
        // Inverting all bits reverses the order, which turns "above" into "below".
        boolean above = operator == Comparison.GREATER || operator == Comparison.LESS_OR_EQUAL;
        boolean fits = constant < (lane.getSize() == 1 ? Integer.MAX_VALUE : Long.MAX_VALUE);
        if (above && !fits) {
            push(operator.holds(0) ? 0 : -1);
            return;
        }
        long limit = above ? constant + 1 : constant;
        asm.loadLocal(left);
        asm.loadLocal(left);
        push(limit);
        math(GeneratorAdapter.SUB);
        math(limit < 0 ? GeneratorAdapter.AND : GeneratorAdapter.OR);
        invertIf(operator.holds(-1));
    }

    private void invertIf(boolean condition) {
        if (condition) {
            push(-1);
            math(GeneratorAdapter.XOR);
        }
    }

    private void addToCount() {
        asm.loadLocal(count);
        math(GeneratorAdapter.ADD);
        asm.storeLocal(count);
    }

    private void returnCount() {
        asm.loadLocal(count);
        asm.cast(lane, Type.LONG_TYPE);
        asm.returnValue();
        asm.endMethod();
    }

    private void support(String name) {
        code.support(lane.getSize() == 1 ? name + "Int" : name);
    }

    private void math(int operation) {
        asm.math(operation, lane);
    }

    private void push(long value) {
        if (lane.getSize() == 1) {
            asm.push(Math.toIntExact(value));
        } else {
            asm.push(value);
        }
    }
}
