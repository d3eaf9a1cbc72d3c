package dev.holdfast.exec.expr.compile;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.EvalContext;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;

/** Turns an expression into a {@link Kernel}. */
public final class KernelCompiler {
    /** Beyond this the method may pass the 8,000 bytes above which the JIT leaves it alone. */
    public static final int MAX_NODES = 200;

    private static final Method RUN =
            new Method(
                    "run",
                    Type.VOID_TYPE,
                    new Type[] {
                        Type.getType(Batch.class),
                        Type.getType(Vector.class),
                        Type.getType(EvalContext.class)
                    });

    private static final ClassCache<Expr, Kernel> CACHE =
            new ClassCache<>(KernelCompiler::generate);

    private final Code code;
    private final boolean boxesNumerics;
    private final Map<Expr, Supplier<Operand>> leaves = new HashMap<>();
    private final List<ColumnReader> columns = new ArrayList<>();

    private KernelCompiler(Code code, boolean boxesNumerics) {
        this.code = code;
        this.boxesNumerics = boxesNumerics;
    }

    /** The kernel of an expression, or null if it is too large to gain from one. */
    public static @Nullable Kernel compile(Expr expr) {
        return nodes(expr) > MAX_NODES ? null : CACHE.get(expr);
    }

    private static int nodes(Expr expr) {
        return 1 + expr.children().stream().mapToInt(KernelCompiler::nodes).sum();
    }

    private static Kernel generate(Expr expr) {
        Kernel kernel = generate(expr, !expr.isVolatile(), false);
        BitSet columns = new BitSet();
        findComputedNumerics(expr, columns);
        return columns.isEmpty()
                ? kernel
                : new NaNGuardKernel(
                        kernel, columns.stream().toArray(), () -> generate(expr, false, true));
    }

    /**
     * The columns of scaled longs with which more is done than a test that is right for NaN as it
     * is stored.
     */
    private static void findComputedNumerics(Expr expr, BitSet into) {
        if (expr instanceof Expr.Column column && column.type().isScaledLong()) {
            into.set(column.position());
        } else if (!(expr instanceof Expr.Compare compare
                && comparesAsStored(compare.left(), compare.right()))) {
            for (Expr child : expr.children()) {
                findComputedNumerics(child, into);
            }
        }
    }

    private static boolean comparesAsStored(Expr left, Expr right) {
        SqlType type = left.type();
        if (!(left instanceof Expr.Column) || !type.isScaledLong()) {
            return false;
        }
        return (right instanceof Expr.Constant constant
                        && constant.value() instanceof BigDecimal number)
                ? number.scale() <= type.scale()
                        && Math.max(0, number.precision() - number.scale()) + type.scale()
                                <= SqlType.SCALED_LONG_DIGITS
                : right instanceof Expr.Column && type.sharesEncodingWith(right.type());
    }

    /** {@code mayRetry} allows an {@link OverflowRetryKernel}, which may compute a batch twice. */
    private static Kernel generate(Expr expr, boolean mayRetry, boolean boxesNumerics) {
        HiddenClass<Kernel> generated = new HiddenClass<>(Kernel.class, Object[].class);
        Code code = new Code(generated.override(RUN), mayRetry);
        new KernelCompiler(code, boxesNumerics).emitRun(expr);
        Kernel kernel = generated.newInstance((Object) code.constants());
        return code.checksOverflow()
                ? new OverflowRetryKernel(kernel, () -> generate(expr, false, false))
                : kernel;
    }

    private void emitRun(Expr expr) {
        GeneratorAdapter asm = code.asm;
        // The number of slices is known only once the loop is written, so their set-up comes last.
        Label setUp = asm.newLabel();
        asm.goTo(setUp);
        Label start = asm.mark();
        openLeaves(expr);
        emitLoop(expr, new ResultWriter(code, expr.type()));
        asm.returnValue();
        asm.mark(setUp);
        asm.push(code.sliceCount());
        code.support("newSlices");
        asm.storeLocal(code.slices);
        asm.goTo(start);
        asm.endMethod();
    }

    private void openLeaves(Expr expr) {
        if (expr instanceof Expr.Column column && !leaves.containsKey(expr)) {
            ColumnReader reader = new ColumnReader(code, column, boxesNumerics);
            columns.add(reader);
            leaves.put(expr, reader::read);
        } else if (expr instanceof Expr.Parameter parameter && !leaves.containsKey(expr)) {
            Operand value = code.newNull(parameter.type(), Carrier.of(parameter.type()));
            code.loadContext();
            code.asm.push(parameter.number());
            code.call(EvalContext.class, "parameter");
            code.assignNullable(value, Carrier.OBJECT);
            leaves.put(expr, () -> value);
        }
        expr.children().forEach(this::openLeaves);
    }

    /** An outer loop over words of 64 rows, and an inner one over the rows of a word. */
    private void emitLoop(Expr expr, ResultWriter results) {
        GeneratorAdapter asm = code.asm;
        code.loadInput();
        code.call(Batch.class, "size");
        int size = code.saveInt();
        asm.push(0);
        asm.storeLocal(code.row);
        code.whileRowBelow(
                size,
                () -> {
                    asm.loadLocal(code.row);
                    asm.push(6);
                    code.op(Opcodes.IUSHR);
                    int word = code.saveInt();
                    asm.loadLocal(code.row);
                    asm.loadLocal(size);
                    code.support("endOfWord");
                    int end = code.saveInt();
                    columns.forEach(column -> column.startWord(word));
                    results.startWord();
                    code.whileRowBelow(
                            end,
                            () -> {
                                results.write(new ExpressionEmitter(code, leaves).emit(expr));
                                asm.iinc(code.row, 1);
                            });
                    results.endWord(word);
                });
    }
}
