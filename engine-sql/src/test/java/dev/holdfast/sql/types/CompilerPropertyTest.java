package dev.holdfast.sql.types;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.core.vector.VectorPool;
import dev.holdfast.exec.expr.compile.Kernel;
import dev.holdfast.exec.expr.compile.KernelCompiler;
import dev.holdfast.exec.expr.eval.Evaluator;
import dev.holdfast.exec.expr.eval.Interpreter;
import dev.holdfast.exec.expr.function.BuiltInFunctions;
import dev.holdfast.exec.expr.function.EvalContext;
import dev.holdfast.exec.expr.function.Sequences;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.jspecify.annotations.Nullable;

class CompilerPropertyTest {
    /** More than one word of a bitmap. */
    private static final int ROWS = 70;

    private static final int EXPRESSIONS = Boolean.getBoolean("holdfast.long") ? 500 : 10;

    private record Fixed(List<@Nullable Object> parameters) implements EvalContext {
        @Override
        public ZoneId zone() {
            return ZoneId.of("Europe/Paris");
        }

        @Override
        public @Nullable Object valueOf(Expr expr) {
            return Interpreter.valueOf(expr, this);
        }

        @Override
        public long transactionTime() {
            return 1;
        }

        @Override
        public long statementTime() {
            return 2;
        }

        @Override
        public @Nullable Object parameter(int number) {
            return parameters.get(number);
        }

        @Override
        public Sequences sequences() {
            throw new UnsupportedOperationException("no volatile function is generated");
        }

        @Override
        public Catalog catalog() {
            return new Catalog(List.of(), BuiltInFunctions.REGISTRY);
        }
    }

    @Property(tries = 150, seed = "7", shrinking = ShrinkingMode.OFF)
    void compiledCodeGivesTheInterpretersValuesAndErrors(@ForAll Random random) {
        RandomExpressions source = new RandomExpressions(random);
        try (PageCache memory = new PageCache(null, 1 << 28);
                VectorPool pool = new VectorPool(memory);
                Arena arena = pool.arena()) {
            Batch input = new Batch(RandomExpressions.TYPES.size()).resize(ROWS);
            List<@Nullable Object> parameters = new ArrayList<>();
            for (SqlType type : RandomExpressions.TYPES) {
                Vector column = arena.vector(type).reserve(ROWS);
                for (int row = 0; row < ROWS; row++) {
                    column.set(row, source.value(type));
                }
                input.put(parameters.size(), column);
                parameters.add(source.value(type));
            }
            for (int i = 0; i < EXPRESSIONS; i++) {
                compare(
                        source.expression(source.anyType(), 1 + random.nextInt(3)),
                        input,
                        new Fixed(parameters),
                        arena);
            }
        }
    }

    /** The rows that give values are run as one batch, and each row that raises is run alone. */
    private static void compare(Expr expr, Batch input, EvalContext context, Arena arena) {

        Vector spare = arena.vector(expr.type());
        Batch chosen = new Batch(input.width());
        List<String> expected = new ArrayList<>();
        int[] quiet = new int[ROWS];
        for (int row = 0; row < ROWS; row++) {
            int at = row;
            String outcome =
                    outcome(expr, () -> new Interpreter(context, input).evaluate(expr, at));
            if (outcome.startsWith("error")) {
                assertThat(
                                outcome(
                                        expr,
                                        () ->
                                                compiled(
                                                                expr,
                                                                chosen.gather(
                                                                        input,
                                                                        new int[] {at},
                                                                        1,
                                                                        arena),
                                                                spare,
                                                                context)
                                                        .get(0)))
                        .as("%s", expr)
                        .isEqualTo(outcome);
            } else {
                quiet[expected.size()] = row;
                expected.add(outcome);
            }
        }
        Vector results =
                compiled(expr, chosen.gather(input, quiet, expected.size(), arena), spare, context);
        assertThat(
                        IntStream.range(0, expected.size())
                                .mapToObj(row -> outcome(expr, () -> results.get(row))))
                .as("%s", expr)
                .containsExactlyElementsOf(expected);
    }

    /** As an evaluator computes it once it has seen enough rows to compile. */
    private static Vector compiled(Expr expr, Batch rows, Vector spare, EvalContext context) {
        boolean leaf =
                expr instanceof Expr.Column
                        || expr instanceof Expr.Constant
                        || expr instanceof Expr.Parameter;
        Kernel kernel = leaf ? null : KernelCompiler.compile(expr);
        if (kernel == null) {
            return Evaluator.of(expr).evaluate(rows, spare, context);
        }
        kernel.run(rows, spare.reserve(rows.size()), context);
        return spare;
    }

    private static String outcome(Expr expr, Supplier<@Nullable Object> evaluation) {
        try {
            Object value = evaluation.get();
            return value == null
                    ? "null"
                    : "value " + ValueText.format(expr.type(), value, ZoneOffset.UTC);
        } catch (SqlException e) {
            return "error " + e.state().code();
        }
    }
}
