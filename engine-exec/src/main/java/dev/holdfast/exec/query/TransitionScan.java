package dev.holdfast.exec.query;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.context.TriggerCall;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;

/** Reads a transition table of the innermost trigger that is running. */
public record TransitionScan(String name, TableDef table) implements Plan {
    @Override
    public List<SqlType> types() {
        return table.columns().stream().map(ColumnDef::type).toList();
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        Iterator<Batch> batches = rows(context).iterator();
        return () -> {
            if (!batches.hasNext()) {
                return null;
            }
            Batch byId = batches.next();
            return Batch.of(
                    byId.size(),
                    table.columns().stream()
                            .map(column -> byId.column(column.id()))
                            .toArray(Vector[]::new));
        };
    }

    @Override
    public double estimate(QueryContext context) {
        return Math.max(1, rows(context).stream().mapToLong(Batch::size).sum());
    }

    private List<Batch> rows(QueryContext context) {
        List<TriggerCall> running = context.runningTriggers();
        List<Batch> rows =
                running.isEmpty()
                        ? null
                        : running.get(running.size() - 1).transitionTables().get(name);
        if (rows == null) {
            throw SqlState.UNDEFINED_TABLE.error("relation \"" + name + "\" does not exist");
        }
        return rows;
    }
}
