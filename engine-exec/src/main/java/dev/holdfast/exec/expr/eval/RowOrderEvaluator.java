package dev.holdfast.exec.expr.eval;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.EvalContext;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Those expressions of a list that use one sequence between them, or call volatile routines. Their
 * values depend on the order of evaluation, so they take turns row by row, while the others go a
 * batch at a time.
 */
public final class RowOrderEvaluator {
    private static final RowOrderEvaluator NONE =
            new RowOrderEvaluator(List.of(), new int[0], new Batch(0));

    private final List<Expr> values;
    private final int[] chosen;
    private final Batch results;

    private RowOrderEvaluator(List<Expr> values, int[] chosen, Batch results) {
        this.values = values;
        this.chosen = chosen;
        this.results = results;
    }

    public static RowOrderEvaluator among(List<Expr> values, Arena arena) {
        int volatileValues = 0;
        for (Expr value : values) {
            volatileValues += value.isVolatile() ? 1 : 0;
        }
        if (volatileValues < 2) {
            return NONE;
        }
        int[] chosen =
                IntStream.range(0, values.size()).filter(i -> values.get(i).isVolatile()).toArray();
        if (!shareASequence(Arrays.stream(chosen).mapToObj(values::get).toList())) {
            return NONE;
        }
        Batch results = new Batch(values.size());
        for (int i : chosen) {
            results.put(i, arena.vector(values.get(i).type()));
        }
        return new RowOrderEvaluator(values, chosen, results);
    }

    /** Computes them for a batch. */
    public void run(Batch input, EvalContext context) {
        if (chosen.length == 0) {
            return;
        }
        Interpreter interpreter = new Interpreter(context, input);
        for (int i : chosen) {
            result(i).reserve(input.size());
        }
        for (int row = 0; row < input.size(); row++) {
            for (int i : chosen) {
                result(i).set(row, interpreter.evaluate(values.get(i), row));
            }
        }
    }

    /** Whether the expression at this place of the list is one of them. */
    public boolean has(int place) {
        return results.has(place);
    }

    public Vector result(int place) {
        return results.column(place);
    }

    private static boolean shareASequence(List<Expr> values) {
        Set<Integer> used = new HashSet<>();
        for (Expr value : values) {
            if (value.contains(RoutineReference::isCall)
                    && values.stream()
                                    .filter(each -> each.contains(RoutineReference::isCall))
                                    .count()
                            > 1) {
                return true;
            }
            if (value.contains(
                    node ->
                            (node instanceof Expr.Call call
                                            && call.function().name().equals("lastval"))
                                    || used.contains(Dependency.sequenceOf(node)))) {
                return true;
            }
            Dependency.ofExpression(Part.whole(0), value)
                    .forEach(need -> used.add(need.target().oid()));
        }
        return false;
    }
}
