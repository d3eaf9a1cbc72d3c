package dev.holdfast.exec.expr.compile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.VectorPool;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class CheckPrefilterTest {
    private static final List<SqlType> TYPES =
            List.of(
                    SqlType.SMALLINT,
                    SqlType.INTEGER,
                    SqlType.BIGINT,
                    SqlType.DATE,
                    new SqlType(TypeKind.NUMERIC, 12, 2));
    private static final List<Comparison> OPERATORS =
            List.of(
                    Comparison.EQUAL,
                    Comparison.NOT_EQUAL,
                    Comparison.LESS,
                    Comparison.LESS_OR_EQUAL,
                    Comparison.GREATER,
                    Comparison.GREATER_OR_EQUAL);

    @Property(tries = 1500, seed = "3")
    void passesExactlyTheBatchesWithNoFalseRow(@ForAll long seed) {
        Random random = new Random(seed);
        List<SqlType> types =
                List.of(
                        TYPES.get(random.nextInt(TYPES.size())),
                        TYPES.get(random.nextInt(TYPES.size())));
        Expr condition = some(true, random, () -> some(false, random, () -> test(types, random)));
        try (PageCache memory = new PageCache(null, 1 << 28);
                VectorPool pool = new VectorPool(memory);
                Arena arena = pool.arena()) {
            int size = 1 + random.nextInt(200);
            Batch batch = new Batch(4).resize(size);
            for (int column = 0; column < 4; column++) {
                batch.put(column, arena.vector(types.get(column / 2)).reserve(size));
            }
            Interpreter interpreter = new Interpreter(null, batch);
            int keptFalse = random.nextInt(5) == 0 ? size - 1 : random.nextInt(size);
            boolean anyFalse = false;
            for (int row = 0; row < size; row++) {
                for (int column = 0; column < 4; column++) {
                    batch.column(column).set(row, value(types.get(column / 2), random));
                }
                while (random.nextInt(8) == 0
                        || (row != keptFalse
                                && Objects.equals(interpreter.evaluate(condition, row), false))) {
                    batch.column(random.nextInt(4)).setNull(row);
                }
                anyFalse |= Objects.equals(interpreter.evaluate(condition, row), false);
            }
            assertThat(CheckPrefilter.of(condition).passesAll(batch))
                    .as("%s", condition)
                    .isEqualTo(!anyFalse);
        }
    }

    private static Expr some(boolean and, Random random, Supplier<Expr> terms) {
        return random.nextInt(3) > 0
                ? terms.get()
                : new Expr.Logic(and, List.of(terms.get(), terms.get()));
    }

    /** Columns 0 and 1 have the first type, and 2 and 3 the second. */
    private static Expr test(List<SqlType> types, Random random) {
        int position = random.nextInt(4);
        SqlType type = types.get(position / 2);
        Supplier<Expr> other =
                () ->
                        random.nextBoolean()
                                ? new Expr.Column(position ^ 1, type)
                                : new Expr.Constant(type.unbounded(), value(type, random));
        if (random.nextInt(8) == 0) {
            return new Expr.In(new Expr.Column(position, type), List.of(other.get(), other.get()));
        }
        List<Expr> sides = new ArrayList<>(List.of(new Expr.Column(position, type), other.get()));
        Collections.shuffle(sides, random);
        return new Expr.Compare(
                OPERATORS.get(random.nextInt(OPERATORS.size())), sides.get(0), sides.get(1));
    }

    @Test
    void leavesAConstantWithMoreDecimalsThanItsColumnToTheKernel() {
        assertThat(
                        CheckPrefilter.of(
                                new Expr.Compare(
                                        Comparison.LESS,
                                        new Expr.Column(0, TYPES.get(4)),
                                        new Expr.Constant(
                                                SqlType.NUMERIC, new BigDecimal("0.005")))))
                .isNull();
    }

    private static Object value(SqlType type, Random random) {
        long extreme =
                type.layout() == Layout.INT16
                        ? Short.MAX_VALUE
                        : type.layout() == Layout.INT32
                                ? Integer.MAX_VALUE
                                : type.isScaledLong() ? 999_999_999_998L : Long.MAX_VALUE;
        long value =
                random.nextInt(4) > 0
                        ? random.nextInt(5) - 2
                        : random.nextBoolean() ? extreme : -extreme - 1;
        return type.layout() != Layout.INT64
                ? (Object) (int) value
                : type.isScaledLong() ? BigDecimal.valueOf(value, type.scale()) : (Object) value;
    }
}
