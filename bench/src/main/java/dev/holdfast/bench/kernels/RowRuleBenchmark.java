package dev.holdfast.bench.kernels;

import dev.holdfast.bench.data.Workload;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.expr.eval.Interpreter;
import dev.holdfast.exec.expr.rule.LengthEnforcer;
import dev.holdfast.exec.expr.rule.RowEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** NOT NULL, a length and CHECKs on one batch of orders. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(RowRuleBenchmark.ROWS)
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Fork(1)
public class RowRuleBenchmark {
    static final int ROWS = 4096;
    private static final int REF = 2;
    private static final int QTY = 3;
    private static final int PRICE = 4;
    private static final int PLACED = 5;
    private static final int SHIPPED = 6;

    private final Fixture fixture = new Fixture();
    private final TableDef orders =
            fixture.define(
                    "orders",
                    Workload.ORDERS
                            .replace("REFERENCES customers ON DELETE CASCADE", "")
                            .replace(
                                    "DATE, CHECK",
                                    "DATE, CONSTRAINT total CHECK (qty * price < 1000000), CHECK"));
    private final Batch batch = fixture.batchOf(orders, ROWS, new Workload(ROWS)::order);
    private final Vector spare = fixture.arena.vector(SqlType.BOOLEAN);
    private final Vector spareText = fixture.arena.vector(orders.column(REF).type());
    private final Violations found = new Violations(fixture.context, 0);
    private final RowEnforcer notNull = rule("orders_qty_not_null");
    private final RowEnforcer quantity = rule("orders_qty_check");
    private final RowEnforcer price = rule("orders_price_check");
    private final RowEnforcer dates = rule("orders_check");
    private final RowEnforcer total = rule("total");
    private final Expr priceCondition = condition("orders_price_check");
    private final Expr totalCondition = condition("total");
    private final LengthEnforcer length = new LengthEnforcer(orders, orders.column(REF));

    @TearDown
    public void close() {
        found.throwFirst();
        fixture.close();
    }

    @Benchmark
    public long notNullPlainPass() {
        return sumLongs(batch.column(QTY).validityAddress(), Bits.words(ROWS));
    }

    @Benchmark
    public void notNull() {
        notNull.check(batch, spare, found);
    }

    @Benchmark
    public int lengthPlainPass() {
        return sumInts(batch.column(REF).valuesAddress());
    }

    @Benchmark
    public Vector length() {
        return length.fit(batch.column(REF), ROWS, spareText, found);
    }

    @Benchmark
    public int checkIntPlainPass() {
        return sumInts(batch.column(QTY).valuesAddress());
    }

    @Benchmark
    public void checkInt() {
        quantity.check(batch, spare, found);
    }

    @Benchmark
    @Fork(value = 1, jvmArgsAppend = "-XX:-UseSuperWord")
    public void checkIntWithoutSimd() {
        checkInt();
    }

    @Benchmark
    public long checkNumericPlainPass() {
        return sumLongs(batch.column(PRICE).valuesAddress(), ROWS);
    }

    @Benchmark
    public void checkNumeric() {
        price.check(batch, spare, found);
    }

    @Benchmark
    @Fork(value = 1, jvmArgsAppend = "-XX:-UseSuperWord")
    public void checkNumericWithoutSimd() {
        checkNumeric();
    }

    @Benchmark
    public int checkNumericInterpreted() {
        return interpret(priceCondition);
    }

    @Benchmark
    public int checkDatesPlainPass() {
        return sumInts(batch.column(PLACED).valuesAddress())
                + sumInts(batch.column(SHIPPED).valuesAddress());
    }

    @Benchmark
    public void checkDates() {
        dates.check(batch, spare, found);
    }

    @Benchmark
    @Fork(value = 1, jvmArgsAppend = "-XX:-UseSuperWord")
    public void checkDatesWithoutSimd() {
        checkDates();
    }

    @Benchmark
    public void checkProductCompiled() {
        total.check(batch, spare, found);
    }

    @Benchmark
    public int checkProductInterpreted() {
        return interpret(totalCondition);
    }

    private int interpret(Expr condition) {
        Interpreter interpreter = new Interpreter(fixture.context, batch);
        int passed = 0;
        for (int row = 0; row < ROWS; row++) {
            passed +=
                    interpreter.evaluate(condition, row) instanceof Boolean truth && truth ? 1 : 0;
        }
        return passed;
    }

    private Expr condition(String name) {
        return ((Rule.Check) Objects.requireNonNull(orders.findConstraint(name)).rule())
                .condition();
    }

    private RowEnforcer rule(String name) {
        return new TableRules(orders)
                .rowRules().stream()
                        .filter(rule -> rule.name().equals(name))
                        .findFirst()
                        .orElseThrow();
    }

    private static int sumInts(long address) {
        int sum = 0;
        for (int i = 0; i < ROWS; i++) {
            sum += Memory.getInt(address + ((long) i << 2));
        }
        return sum;
    }

    private static long sumLongs(long address, int count) {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            sum += Bits.word(address, i);
        }
        return sum;
    }
}
