package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.Offenders;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Lists the rows of an assertion's query, each with the stored row or the group that it comes from.
 */
public final class AssertionViolations {
    /**
     * One row of the query.
     *
     * @param table that of the stored row {@code rowId}; null for a group, and for a row of no
     *     single origin
     * @param key the values of the {@link #keyColumns}
     * @param values those of the query's columns
     */
    public record Row(
            @Nullable TableDef table,
            int rowId,
            List<@Nullable String> key,
            List<@Nullable String> values) {}

    private final AssertionPlan plan;
    private final RowTracer.Traced traced;

    /**
     * The columns of the query that are shown. A constant, as in {@code SELECT 1}, tells nothing
     * beside a key.
     */
    private final List<Integer> shown;

    /** Lists all that break the assertion. */
    public AssertionViolations(AssertionPlan plan) {
        this(plan, plan.whole());
    }

    AssertionViolations(AssertionPlan plan, Plan rows) {
        this.plan = plan;
        this.traced =
                Objects.requireNonNullElse(
                        RowTracer.trace(rows),
                        new RowTracer.Traced(rows, null, List.of(), List.of()));
        this.shown =
                IntStream.range(0, plan.names().size())
                        .filter(
                                i ->
                                        traced.positions().isEmpty()
                                                || !(rows instanceof Project project
                                                        && project.values().get(i)
                                                                instanceof Expr.Constant))
                        .boxed()
                        .toList();
    }

    /**
     * What identifies a row: the key of its group, or the primary key of its stored row, or else
     * all that row's columns.
     */
    public List<String> keyColumns() {
        TableDef table = traced.table();
        return table == null ? traced.names() : table.columnNames(identity(table));
    }

    /** Whether its rows come from stored rows of this table. */
    public boolean names(TableDef table) {
        return traced.table() != null && traced.table().oid() == table.oid();
    }

    public List<String> valueColumns() {
        return shown.stream().map(plan.names()::get).toList();
    }

    /** Gives the first {@code limit} rows to {@code action}, and returns the number of all. */
    public long forEach(QueryContext context, long limit, Consumer<Row> action) {
        long count = 0;
        TableDef table = traced.table();
        Batch stored =
                table == null
                        ? new Batch(0)
                        : context.tables()
                                .stored(table)
                                .newBatch(identity(table)::contains, context.arena());
        Operator rows = traced.plan().openAll(context);
        for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
            for (int index = 0; index < batch.size() && count + index < limit; index++) {
                OffendingRow row = new OffendingRow(batch, index, -1, context);
                if (table == null) {
                    action.accept(
                            new Row(null, -1, row.texts(traced.positions()), row.texts(shown)));
                } else if (batch.column(traced.positions().get(0)).isNull(index)) {
                    action.accept(
                            new Row(
                                    null,
                                    -1,
                                    Collections.nCopies(identity(table).size(), null),
                                    row.texts(shown)));
                } else {
                    int[] id = {batch.column(traced.positions().get(0)).getInt(index)};
                    context.tables().stored(table).read(context.tables().snapshot(), id, 1, stored);
                    action.accept(
                            new Row(
                                    table,
                                    id[0],
                                    new OffendingRow(stored, 0, -1, context).texts(identity(table)),
                                    row.texts(shown)));
                }
            }
            count += batch.size();
        }
        return count;
    }

    /** Such as {@code (id)=(7) has (total)=(-1)}. */
    public String describe(Row row) {
        String key = pair(keyColumns(), row.key);
        String values = pair(valueColumns(), row.values);
        return row.key.isEmpty()
                ? values
                : row.values.isEmpty() || key.equals(values) ? key : key + " has " + values;
    }

    /** The first line of the error. */
    public String message() {
        return "assertion \"" + plan.assertion().name() + "\" is violated";
    }

    /** Throws if a row breaks the assertion. */
    public void requireNone(QueryContext context) {
        if (traced.plan().open(context, new BitSet()).next() != null) {
            throw error(context);
        }
    }

    SqlException error(QueryContext context) {
        List<Row> first = new ArrayList<>();
        long count = forEach(context, Offenders.MAX_ROWS, first::add);
        AssertionDef assertion = plan.assertion();
        TableDef table = traced.table();
        SqlException error =
                SqlState.CHECK_VIOLATION
                        .error(message())
                        .withOffence(
                                new Offence(
                                        table != null
                                                ? table.name()
                                                : assertion.tables().isEmpty()
                                                        ? ""
                                                        : context.catalog()
                                                                .get(assertion.tables().get(0))
                                                                .name(),
                                        assertion.name(),
                                        keyColumns(),
                                        first.get(0).key,
                                        -1));
        if (!assertion.notExists()) {
            return error.withDetail("The condition " + assertion.condition() + " is false.");
        }
        Offenders offenders =
                new Offenders(
                        keyColumns(),
                        valueColumns(),
                        count,
                        first.stream().map(row -> new Offenders.Row(row.key, row.values)).toList());
        StringJoiner detail = new StringJoiner("\n").add(offenders.summary());
        first.forEach(row -> detail.add(describe(row)));
        Optional.ofNullable(offenders.remainder()).ifPresent(detail::add);
        return error.withDetail(detail.toString()).withOffenders(offenders);
    }

    private static List<Integer> identity(TableDef table) {
        Rule.Key key = table.primaryKey();
        return key != null ? key.columns() : table.columns().stream().map(ColumnDef::id).toList();
    }

    private static String pair(List<String> names, List<@Nullable String> texts) {
        return "("
                + String.join(", ", names)
                + ")=("
                + texts.stream().map(OffendingRow::shorten).collect(Collectors.joining(", "))
                + ")";
    }
}
