package dev.holdfast.exec.compile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.VectorPool;
import dev.holdfast.exec.eval.Interpreter;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.junit.jupiter.api.Test;

class ScreenTest {
    private static final List<SqlType> TYPES =
            List.of(
                    SqlType.INTEGER,
                    SqlType.BIGINT,
                    SqlType.DATE,
                    new SqlType(TypeKind.NUMERIC, 12, 2));
    private static final List<Comparison> ORDERINGS =
            List.of(
                    Comparison.LESS,
                    Comparison.LESS_OR_EQUAL,
                    Comparison.GREATER,
                    Comparison.GREATER_OR_EQUAL);

    @Property(tries = 3000, seed = "3")
    void passesExactlyTheBatchesWithNoFalseRow(@ForAll long seed) {
        Random random = new Random(seed);
        SqlType type = TYPES.get(random.nextInt(TYPES.size()));
        List<Expr> sides =
                new ArrayList<>(
                        List.of(
                                new Expr.Column(0, type),
                                random.nextBoolean()
                                        ? new Expr.Column(1, type)
                                        : new Expr.Constant(
                                                type.unbounded(), value(type, random))));
        Collections.shuffle(sides, random);
        Expr condition =
                new Expr.Compare(
                        ORDERINGS.get(random.nextInt(ORDERINGS.size())),
                        sides.get(0),
                        sides.get(1));
        try (BufferAllocator allocator = new RootAllocator();
                VectorPool pool = new VectorPool(allocator);
                Arena arena = pool.arena()) {
            int size = 1 + random.nextInt(200);
            Batch batch =
                    Batch.of(
                            size,
                            arena.vector(type).reserve(size),
                            arena.vector(type).reserve(size));
            Interpreter interpreter = new Interpreter(null, batch);
            int keptFalse = random.nextInt(2 * size);
            boolean anyFalse = false;
            for (int row = 0; row < size; row++) {
                batch.column(0).set(row, value(type, random));
                batch.column(1).set(row, value(type, random));
                boolean isFalse = Objects.equals(interpreter.evaluate(condition, row), false);
                anyFalse |= isFalse && row == keptFalse;
                if (row != keptFalse && (isFalse || random.nextInt(5) == 0)) {
                    batch.column(0).setNull(row);
                }
            }
            assertThat(Screen.of(condition).passesAll(batch)).isEqualTo(!anyFalse);
        }
    }

    @Test
    void leavesAConstantWithMoreDecimalsThanItsColumnToTheKernel() {
        assertThat(
                        Screen.of(
                                new Expr.Compare(
                                        Comparison.LESS,
                                        new Expr.Column(0, TYPES.get(3)),
                                        new Expr.Constant(
                                                SqlType.NUMERIC, new BigDecimal("0.005")))))
                .isNull();
    }

    private static Object value(SqlType type, Random random) {
        long extreme =
                type.layout() == Layout.INT32
                        ? Integer.MAX_VALUE
                        : type.isScaledLong() ? 999_999_999_998L : Long.MAX_VALUE;
        long value =
                random.nextInt(4) > 0
                        ? random.nextInt(5) - 2
                        : random.nextBoolean() ? extreme : -extreme - 1;
        return type.layout() == Layout.INT32
                ? (Object) (int) value
                : type.isScaledLong() ? BigDecimal.valueOf(value, type.scale()) : (Object) value;
    }
}
