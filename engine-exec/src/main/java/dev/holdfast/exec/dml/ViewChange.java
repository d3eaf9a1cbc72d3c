package dev.holdfast.exec.dml;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.query.Buffered;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.InsteadTriggers;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.exec.write.StatementTriggers;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An INSERT, UPDATE or DELETE of a view, which its INSTEAD OF triggers carry out.
 *
 * @param view see {@link ViewDef#asTable}
 * @param source but for an INSERT, its first columns are the view's
 * @param set over the source's columns
 */
public record ViewChange(
        TableDef view,
        RowAction action,
        Plan source,
        Assignments set,
        @Nullable Returning returning)
        implements Command {
    @Override
    public Result run(WriteContext context) {
        context.tables().requireWritable(action.name());
        TriggerRule.Event event = TriggerRule.Event.valueOf(action.name());
        BitSet assigned = new BitSet();
        set.columns().forEach(column -> assigned.set(column.id()));
        StatementTriggers.begin(context, view, event, assigned);
        InsteadTriggers triggers = new InsteadTriggers(context, view, event);
        Returning.Collector returned = returning == null ? null : returning.collector(context);
        int width = source.types().size();
        List<Expr> values = new ArrayList<>(Exprs.columnsOf(source.types()));
        values.addAll(set.values());
        // All rows are read first, so that the statement meets none that its triggers write.
        Operator rows =
                new Buffered(context.arena()).addAll(new Project(source, values).openAll(context));
        Batch output = newOutput(context);
        long count = 0;
        for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
            for (int index = 0; index < batch.size(); index++) {
                context.checkInterrupts();
                RowValue row =
                        triggers.fire(
                                action == RowAction.INSERT
                                        ? null
                                        : new RowValue(oldValues(batch, index)),
                                action == RowAction.DELETE ? null : newRow(batch, index, width));
                count += row == null ? 0 : 1;
                if (row != null && returned != null) {
                    returned.add(fill(output, batch, index, row));
                }
            }
        }
        return new Result(action.name(), count, returned == null ? null : returned.cursor());
    }

    private List<@Nullable Object> oldValues(Batch batch, int index) {
        List<@Nullable Object> values = new ArrayList<>();
        for (int column = 0; column < view.width(); column++) {
            values.add(action == RowAction.INSERT ? null : batch.column(column).get(index));
        }
        return values;
    }

    private RowValue newRow(Batch batch, int index, int firstAssigned) {
        List<@Nullable Object> values = oldValues(batch, index);
        for (int i = 0; i < set.columns().size(); i++) {
            values.set(set.columns().get(i).id(), batch.column(firstAssigned + i).get(index));
        }
        return new RowValue(values);
    }

    /** One row of the input of RETURNING. */
    private Batch newOutput(WriteContext context) {
        List<SqlType> types =
                new ArrayList<>(
                        source.types().subList(0, returning == null ? 0 : returning.base()));
        types.addAll(view.columns().stream().map(ColumnDef::type).toList());
        return Batch.of(
                1,
                types.stream()
                        .map(type -> context.arena().vector(type).reserve(1))
                        .toArray(Vector[]::new));
    }

    private Batch fill(Batch output, Batch batch, int index, RowValue row) {
        int base = output.width() - view.width();
        for (int column = 0; column < output.width(); column++) {
            output.column(column)
                    .set(
                            0,
                            column < base
                                    ? batch.column(column).get(index)
                                    : row.get(column - base));
        }
        return output;
    }
}
