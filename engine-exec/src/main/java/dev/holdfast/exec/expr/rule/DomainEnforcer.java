package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.catalog.text.TypeText;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.eval.Evaluator;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * The rules of the domain that a column has, or that its elements and fields have, over the values
 * that are meant for it.
 */
public final class DomainEnforcer {
    private record Test(DomainDef.Check check, Evaluator condition) {}

    /**
     * A domain within the column's type. Each step of the path is a field's position, or {@link
     * #ELEMENTS}.
     */
    private record Nested(SqlType type, List<Integer> path, List<Test> tests, Vector values) {}

    private static final int ELEMENTS = -1;

    private final Catalog catalog;
    private final TableDef table;
    private final ColumnDef column;
    private final List<Test> onValues;
    private final List<Nested> nested = new ArrayList<>();
    private final Vector spare;

    /** Enforces the {@code chosen} ones of the rules. */
    public DomainEnforcer(
            TableDef table,
            ColumnDef column,
            Catalog catalog,
            Predicate<DomainDef.Check> chosen,
            Arena arena) {
        SqlType type = column.type();
        this.catalog = catalog;
        this.table = table;
        this.column = column;
        this.onValues = tests(type, catalog, chosen);

        this.spare = arena.vector(SqlType.BOOLEAN);
        findNested(type, List.of(), chosen, arena);
    }

    private void findNested(
            SqlType outer, List<Integer> path, Predicate<DomainDef.Check> chosen, Arena arena) {
        for (int step = outer.isArray() ? ELEMENTS : 0; step < outer.fields().size(); step++) {
            SqlType type = step == ELEMENTS ? outer.element() : outer.fieldType(step);
            List<Integer> longer = Stream.concat(path.stream(), Stream.of(step)).toList();
            findNested(type, longer, chosen, arena);
            List<Test> tests = tests(type, catalog, chosen);
            if (!tests.isEmpty()) {
                nested.add(new Nested(type, longer, tests, arena.vector(type)));
            }
        }
    }

    /**
     * Writes the parts of a value that the path leads to from row {@code start}, and returns the
     * next row.
     */
    private static int collect(Nested part, int depth, @Nullable Object value, int start) {
        if (depth == part.path.size()) {
            part.values.reserve(start + 1).set(start, value);
            return start + 1;
        }
        if (value instanceof RowValue row) {
            return collect(part, depth + 1, row.get(part.path.get(depth)), start);
        }
        int count = start;
        if (value instanceof List<?> array) {
            for (Object element : array) {
                count = collect(part, depth + 1, element, count);
            }
        }
        return count;
    }

    public boolean hasRules() {
        return !onValues.isEmpty() || !nested.isEmpty();
    }

    /** {@code values} have the column's encoding. */
    public void check(Vector values, int size, Violations found) {
        Batch rows = Batch.of(size, values);
        for (Nested part : nested) {
            checkNested(part, rows, found);
        }
        for (Test test : onValues) {
            Map<Integer, SqlException> raised = new HashMap<>();
            found.add(
                    failures(test, rows, found, raised),
                    index ->
                            blame(
                                    test,
                                    raised.containsKey(index)
                                            ? raised.get(index)
                                            : test.check.violation(column.type()),
                                    found.row(rows, index)));
        }
    }

    /**
     * Checks those parts of all the values as one batch, and reports the first bad one of each
     * value.
     */
    private void checkNested(Nested part, Batch rows, Violations found) {
        int[] starts = new int[rows.size() + 1];
        int count = 0;
        for (int row = 0; row < rows.size(); row++) {
            count = collect(part, 0, rows.column(0).get(row), count);
            starts[row + 1] = count;
        }
        for (Test test : part.tests) {
            Map<Integer, SqlException> raised = new HashMap<>();
            RoaringBitmap bad = failures(test, Batch.of(count, part.values), found, raised);
            RoaringBitmap badRows = new RoaringBitmap();
            for (int row = 0; row < rows.size() && !bad.isEmpty(); row++) {
                if (bad.intersects(starts[row], starts[row + 1])) {
                    badRows.add(row);
                }
            }
            found.add(
                    badRows,
                    row -> {
                        int element = (int) bad.nextValue(starts[row]);
                        SqlException error =
                                raised.containsKey(element)
                                        ? raised.get(element)
                                        : test.check.violation(part.type);
                        return blame(
                                test,
                                part.path.equals(List.of(ELEMENTS))
                                        ? ArrayValues.blame(error, element - starts[row])
                                        : error,
                                found.row(rows, row));
                    });
        }
    }

    /**
     * The positions at which the condition is false or raises an error. The errors go to {@code
     * raised}.
     */
    private RoaringBitmap failures(
            Test test, Batch values, Violations found, Map<Integer, SqlException> raised) {
        Vector truth = test.condition.evaluate(values, spare, found.context(), raised::put);
        RoaringBitmap failed = new RoaringBitmap();
        raised.keySet().forEach(failed::add);
        for (int first = 0; first < values.size(); first += Long.SIZE) {
            Bits.collect(
                    Bits.word(truth.validityAddress(), first >>> 6)
                            & ~Bits.word(truth.valuesAddress(), first >>> 6)
                            & Bits.lowMask(values.size() - first),
                    first,
                    failed);
        }
        return failed;
    }

    private SqlException blame(Test test, SqlException error, OffendingRow row) {
        String value = row.text(0);
        String rule =
                test.check.constraint().rule() instanceof Rule.NotNull
                        ? "NOT NULL"
                        : TypeText.expressions(catalog, ExprText.Style.PLAIN)
                                .of(test.check.condition());
        String where =
                "The value "
                        + OffendingRow.shorten(value)
                        + " for column \""
                        + column.name()
                        + (error.state().code().startsWith("23")
                                ? "\" breaks the rule "
                                : "\" cannot be judged by the rule ")
                        + rule
                        + ".";
        return error.reworded(error.getMessage())
                .withDetail(error.detail() == null ? where : error.detail() + " " + where)
                .withOffence(
                        new Offence(
                                table.name(),
                                test.check.constraint().name(),
                                List.of(column.name()),
                                Collections.singletonList(value),
                                row.position()));
    }

    private static List<Test> tests(
            SqlType type, Catalog catalog, Predicate<DomainDef.Check> chosen) {
        return DomainDef.checksOf(type, catalog).stream()
                .filter(chosen)
                .map(check -> new Test(check, Evaluator.of(check.condition())))
                .toList();
    }
}
