package dev.holdfast.exec.expr.eval;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.compile.Kernel;
import dev.holdfast.exec.expr.compile.KernelCompiler;
import dev.holdfast.exec.expr.function.EvalContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates one expression over batches. It holds no buffers, so statements and threads share it.
 */
public final class Evaluator {
    /** Takes the error of one row, whose result is then NULL. */
    public interface RowErrors {
        void add(int row, SqlException error);
    }

    /** Compiling costs about as much as interpreting this many rows. */
    public static final int ROWS_WORTH_COMPILING = 512;

    /** The expression with its functions inlined, and what that relied on. */
    private record Inlined(
            Evaluator evaluator, List<Expr.Call> calls, List<@Nullable Expr> bodies) {}

    private final Expr expr;

    /** Whether it calls a routine that has not been tried for inlining. */
    private final boolean mayInline;

    /** Whether it calls a routine that may write, and so must not be computed twice for a row. */
    private final boolean mayWrite;

    /** Written racily, and checked at each use. */
    private @Nullable Inlined inlined;

    private final InLists lists = new InLists();

    /** Both are written racily: at worst, a kernel is looked up twice. */
    private int rowsUntilCompiled = ROWS_WORTH_COMPILING;

    private @Nullable Kernel kernel;

    private Evaluator(Expr expr, boolean isInlined) {
        this.expr = expr;
        boolean callsRoutine = callsRoutine(expr);
        this.mayInline = callsRoutine && !isInlined;
        this.mayWrite = callsRoutine && expr.isVolatile();
    }

    public static boolean callsRoutine(Expr expr) {
        if (expr instanceof Expr.Call call && call.function().body() instanceof RoutineReference) {
            return true;
        }
        for (Expr child : expr.children()) {
            if (callsRoutine(child)) {
                return true;
            }
        }
        return false;
    }

    /** Interprets the first few rows, so that a one-off statement generates no class. */
    public static Evaluator of(Expr expr) {
        return new Evaluator(expr, false);
    }

    /**
     * An evaluator of the same values, in which each function that is one expression has been put
     * in the place of its call.
     */
    public Evaluator inlined(EvalContext context) {
        if (!mayInline) {
            return this;
        }
        Inlined known = inlined;
        if (known == null || !Inliner.holds(known.calls, known.bodies, context)) {
            Inliner inliner = new Inliner(expr, context::routineExpression);
            Expr result = inliner.result();
            // A column keeps its own encoding, which need not be that of the function's result.
            known =
                    new Inlined(
                            new Evaluator(
                                    result.type().equals(expr.type())
                                            ? result
                                            : new Expr.Cast(result, expr.type(), false),
                                    true),
                            inliner.calls(),
                            inliner.found());
            inlined = known;
        }
        return known.evaluator;
    }

    public Expr expr() {
        return expr;
    }

    /** Returns the result: one of the input's own vectors, or else {@code spare}, filled. */
    public Vector evaluate(Batch input, Vector spare, EvalContext context) {
        if (mayInline) {
            return inlined(context).evaluate(input, spare, context);
        }
        if (expr instanceof Expr.Column column) {
            return input.column(column.position());
        }
        if (expr instanceof Expr.Constant || expr instanceof Expr.Parameter) {
            spare.fill(0, input.size(), Interpreter.valueOf(expr, context));
            return spare;
        }
        Kernel compiled = kernel(input.size());
        if (compiled != null) {
            compiled.run(input, spare.reserve(input.size()), context);
            return spare;
        }
        return interpret(
                input,
                spare,
                context,
                (row, error) -> {
                    throw error;
                });
    }

    /**
     * As {@link #evaluate(Batch, Vector, EvalContext)}, but a row whose data causes an error stops
     * no other.
     */
    public Vector evaluate(Batch input, Vector spare, EvalContext context, RowErrors errors) {
        if (mayInline) {
            return inlined(context).evaluate(input, spare, context, errors);
        }
        if (mayWrite) {
            return interpret(input, spare, context, errors);
        }
        try {
            return evaluate(input, spare, context);
        } catch (SqlException e) {
            if (!isCausedByData(e)) {
                throw e;
            }
            return interpret(input, spare, context, errors);
        }
    }

    /** Writes the positions of the rows for which a condition is true, and returns their number. */
    public int select(Batch input, Vector spare, EvalContext context, int[] positions) {
        Vector truth = evaluate(input, spare, context);
        int count = 0;
        for (int word = 0; word < Bits.words(input.size()); word++) {
            long selected =
                    Bits.word(truth.validityAddress(), word)
                            & Bits.word(truth.valuesAddress(), word);
            count =
                    Bits.expand(
                            selected & Bits.lowMask(input.size() - word * Long.SIZE),
                            word * Long.SIZE,
                            positions,
                            count);
        }
        return count;
    }

    private Vector interpret(Batch input, Vector result, EvalContext context, RowErrors errors) {
        result.reserve(input.size());
        Interpreter interpreter = new Interpreter(context, input, lists);
        for (int row = 0; row < input.size(); row++) {
            try {
                result.set(row, interpreter.evaluate(expr, row));
            } catch (SqlException e) {
                if (!isCausedByData(e)) {
                    throw e;
                }
                result.setNull(row);
                errors.add(row, e);
            }
        }
        return result;
    }

    private static boolean isCausedByData(SqlException error) {
        return error.blamesValue()
                || error.state().code().startsWith("P0")
                || (error.state() != SqlState.SEQUENCE_LIMIT_EXCEEDED
                        && (error.state().code().startsWith("22")
                                || error.state().code().startsWith("23")));
    }

    private @Nullable Kernel kernel(int rows) {
        if (kernel == null && rowsUntilCompiled >= 0) {
            if (rows <= rowsUntilCompiled) {
                rowsUntilCompiled -= rows;
            } else {
                kernel =
                        expr.contains(Evaluator::needsInterpreter)
                                ? null
                                : KernelCompiler.compile(expr);
                rowsUntilCompiled = -1;
            }
        }
        return kernel;
    }

    /** These run a query, or rules that are looked up in the catalog. */
    private static boolean needsInterpreter(Expr node) {
        return node instanceof Expr.Subquery
                || (node instanceof Expr.Cast cast && cast.type().hasDomain());
    }
}
