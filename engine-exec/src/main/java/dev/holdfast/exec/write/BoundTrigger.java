package dev.holdfast.exec.write;

import dev.holdfast.catalog.expr.Expr;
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

    private final TriggerCall call;

    BoundTrigger(
            TableDef table,
            TriggerDef definition,
            Event event,
            Map<String, List<Batch>> transitionTables) {
        this.table = table;
        this.definition = definition;
        this.event = event;
        Expr condition = definition.rule().when();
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
                                                        table,
                                                        TriggerRule.isNewAt(column.position()))
                                                : null);
        this.call =
                new TriggerCall(
                        definition.name(),
                        definition.timing(),
                        definition.level(),
                        event.name(),
                        table,
                        definition.arguments(),
                        transitionTables);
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

    RoutineDef function(WriteContext context) {
        return (RoutineDef) context.catalog().get(definition.functionOid());
    }

    /** Runs its PL/pgSQL function, and gives the row that this returns. */
    @Nullable RowValue fire(
            WriteContext context,
            RoutineDef function,
            @Nullable RowValue oldRow,
            @Nullable RowValue newRow) {
        List<TriggerCall> running = context.runningTriggers();
        running.add(call);
        try {
            return context.routines().fire(context, function, call, oldRow, newRow);
        } finally {
            running.remove(running.size() - 1);
        }
    }
}
