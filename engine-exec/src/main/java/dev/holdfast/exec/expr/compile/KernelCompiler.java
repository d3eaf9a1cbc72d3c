package dev.holdfast.exec.expr.compile;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.EvalContext;
import java.util.ArrayList;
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
            new ClassCache<>(expr -> generate(expr, !expr.isVolatile()));

    private final Code code;
    private final Map<Expr, Supplier<Operand>> leaves = new HashMap<>();
    private final List<ColumnReader> columns = new ArrayList<>();

    private KernelCompiler(Code code) {
        this.code = code;
    }

    /** The kernel of an expression, or null if it is too large to gain from one. */
    public static @Nullable Kernel compile(Expr expr) {
        return nodes(expr) > MAX_NODES ? null : CACHE.get(expr);
    }

    private static int nodes(Expr expr) {
        return 1 + expr.children().stream().mapToInt(KernelCompiler::nodes).sum();
    }

    /** {@code mayRetry} allows an {@link OverflowRetryKernel}, which may compute a batch twice. */
    private static Kernel generate(Expr expr, boolean mayRetry) {
        HiddenClass<Kernel> generated = new HiddenClass<>(Kernel.class, Object[].class);
        Code code = new Code(generated.override(RUN), mayRetry);
        new KernelCompiler(code).emitRun(expr);
        Kernel kernel = generated.newInstance((Object) code.constants());
        return code.checksOverflow()
                ? new OverflowRetryKernel(kernel, () -> generate(expr, false))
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
            ColumnReader reader = new ColumnReader(code, column);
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
