package dev.holdfast.exec.write;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.schema.TriggerRule.Event;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.TriggerCall;
import dev.holdfast.exec.context.TriggerGaps;
import dev.holdfast.exec.expr.function.RowFunctions;
import dev.holdfast.exec.query.Exprs;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A trigger, ready to fire on one kind of change. */
final class BoundTrigger {
    final TableDef table;
    final TriggerDef definition;
    final Event event;

    /** The WHEN condition, with whole rows spelled out as the table now has them. */
    final @Nullable Expr when;

    /** For an INSERT trigger of a partition: what the row that it returns must still meet. */
    final @Nullable Expr bound;

    /** The table as the function sees it, which for a partition's trigger is a window. */
    private final TriggerCall call;

    /** For each field of the function's rows, its place in the statement's. Null if they agree. */
    private final int @Nullable [] fields;

    private final TriggerDef.@Nullable BuiltIn builtIn;
    private @Nullable RoutineDef function;
    private @Nullable Catalog functionSource;

    BoundTrigger(
            TableDef table,
            TriggerDef definition,
            Event event,
            Map<String, List<Batch>> transitionTables) {
        this(table, table, definition, event, transitionTables, definition.rule().when(), null);
    }

    /** {@code owner} has the columns of {@code table} under the same ids, in any order. */
    BoundTrigger(
            TableDef table,
            TableDef owner,
            TriggerDef definition,
            Event event,
            Map<String, List<Batch>> transitionTables,
            @Nullable Expr condition,
            @Nullable Expr bound) {
        this.table = table;
        this.definition = definition;
        this.event = event;
        this.bound = bound;
        this.builtIn = definition.builtIn();
        this.when =
                condition == null
                        ? null
                        : Exprs.replace(
                                condition,
                                node ->
                                        node instanceof Expr.Column column
                                                        && TriggerRule.isWholeRowAt(
                                                                column.position())
                                                ? wholeRow(
                                                        owner,
                                                        TriggerRule.isNewAt(column.position()))
                                                : null);
        this.call =
                new TriggerCall(
                        definition.name(),
                        definition.timing(),
                        definition.level(),
                        event.name(),
                        owner,
                        definition.arguments(),
                        transitionTables);
        List<Integer> given = table.columns().stream().map(ColumnDef::id).toList();
        List<Integer> seen = owner.columns().stream().map(ColumnDef::id).toList();
        this.fields = given.equals(seen) ? null : seen.stream().mapToInt(given::indexOf).toArray();
    }

    private static Expr wholeRow(TableDef table, boolean isNew) {
        return RowFunctions.construct(
                table.columns().stream()
                        .<Expr>map(column -> TriggerRule.reference(column, isNew))
                        .toList(),
                table.rowType());
    }

    /** The function is given the row at {@code index} of a batch by column id. */
    static @Nullable RowValue box(
            List<ColumnDef> columns, @Nullable Batch rows, int index, boolean withGenerated) {
        if (rows == null) {
            return null;
        }
        @Nullable Object[] values = new Object[columns.size()];
        for (int i = 0; i < values.length; i++) {
            ColumnDef column = columns.get(i);
            values[i] =
                    withGenerated || !column.isGenerated()
                            ? rows.column(column.id()).get(index)
                            : null;
        }
        return new RowValue(Arrays.asList(values));
    }

    /**
     * Whether an error is a trigger's verdict on its row, and not a fault of the trigger or of the
     * transaction.
     */
    static boolean isRefusal(SqlException error) {
        String code = error.state().code();
        return code.startsWith("22") || code.startsWith("23") || code.startsWith("P0");
    }

    /** The session's replication role may change between the runs of a statement. */
    boolean isEnabled(WriteContext context) {
        return switch (definition.mode()) {
            case ALWAYS -> true;
            case DISABLED -> false;
            case ORIGIN, REPLICA ->
                    context.isReplica() == (definition.mode() == TriggerDef.Mode.REPLICA);
        };
    }

    /** The table or partition that has the trigger. */
    TableDef owner() {
        return call.table();
    }

    /** Whether it can neither read nor write tables. */
    boolean isSelfContained(WriteContext context) {
        return (when == null || !when.contains(RoutineReference::isCall))
                && (builtIn != null
                        || context.routines()
                                .isSelfContained(
                                        function(context), call.table(), context.catalog()));
    }

    @SuppressWarnings("ReferenceEquality") // A catalog's identity is its version.
    private RoutineDef function(WriteContext context) {
        if (function == null || functionSource != context.catalog()) {
            functionSource = context.catalog();
            function = (RoutineDef) functionSource.get(definition.functionOid());
        }
        return function;
    }

    /**
     * Runs its function, and gives the row that is to be written, or null to skip it. A row that
     * moves between partitions has both versions, and a DELETE or INSERT trigger sees one.
     */
    @Nullable RowValue fire(
            WriteContext context, @Nullable RowValue oldRow, @Nullable RowValue newRow) {
        TriggerGaps gaps = context.transactionContext().session().triggerGaps();
        RowValue unchanged = newRow != null ? newRow : oldRow;
        if (gaps != null && gaps.includes(definition)) {
            return unchanged;
        }
        RowValue before = event == Event.INSERT ? null : reordered(oldRow, true);
        RowValue after = event == Event.DELETE ? null : reordered(newRow, true);
        List<TriggerCall> running = context.runningTriggers();
        running.add(call);
        try {
            RowValue returned =
                    builtIn != null
                            ? BuiltInTriggers.fire(builtIn, call, before, after, context)
                            : context.routines()
                                    .fire(context, function(context), call, before, after);
            return returned != null && event == Event.DELETE && newRow != null
                    ? newRow
                    : reordered(returned, false);
        } catch (SqlException e) {
            if (gaps == null || !gaps.excuses(definition, e)) {
                throw e;
            }
            return unchanged;
        } finally {
            running.remove(running.size() - 1);
        }
    }

    private @Nullable RowValue reordered(@Nullable RowValue row, boolean forFunction) {
        if (row == null || fields == null) {
            return row;
        }
        @Nullable Object[] values = new Object[fields.length];
        for (int i = 0; i < fields.length; i++) {
            values[forFunction ? i : fields[i]] = row.get(forFunction ? fields[i] : i);
        }
        return new RowValue(Arrays.asList(values));
    }
}
