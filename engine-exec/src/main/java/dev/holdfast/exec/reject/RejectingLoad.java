package dev.holdfast.exec.reject;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.exec.input.InputRows;
import dev.holdfast.exec.input.RowInput;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
import dev.holdfast.exec.trigger.TriggerFeed;
import java.util.ArrayList;
import java.util.List;

/**
 * Loads tables, parents first, and rejects the rows that break a rule. Deferrable rules are judged
 * at once.
 *
 * @param sources at most one for a table
 * @param limit the load fails if it rejects more rows than this
 */
public record RejectingLoad(List<Source> sources, long limit, LoadListener listener)
        implements Command {
    /** The rows for one table. */
    public record Source(TableDef table, RowInput.Opener rows) {}

    @Override
    public Result run(Execution execution) {
        execution.requireWritable("COPY FROM");
        sources.forEach(source -> execution.lockRows(source.table()));
        Transaction.Savepoint start = execution.transaction().savepoint();
        List<TableLoad> loads = new ArrayList<>();
        for (List<Source> group : LoadOrder.groups(sources)) {
            boolean cyclic = LoadOrder.isCyclic(group);
            List<TableLoad> members = new ArrayList<>();
            for (Source source : group) {
                try (RowInput input = source.rows().open(execution)) {
                    TableLoad load =
                            new TableLoad(
                                    source.table(),
                                    input,
                                    cyclic,
                                    listener.wantsFields(),
                                    execution);
                    members.add(load);
                    loads.add(load);
                    read(input, load, loads);
                }
            }
            if (cyclic) {
                TableLoad.settleTogether(members, execution);
                requireWithinLimit(loads);
            }
        }
        for (Source source : sources) {
            TriggerFeed triggers = TriggerFeed.ofInserts(execution, source.table());
            if (triggers != null) {
                triggers.insertedSince(start);
            }
        }
        listener.counted(loads.stream().map(TableLoad::tally).toList());
        RejectedParents parents = new RejectedParents(loads, execution);
        for (TableLoad load : loads) {
            new Explanation(load, parents, execution).tell(listener);
        }
        return new Result(
                "COPY", loads.stream().mapToLong(load -> load.tally().accepted()).sum(), null);
    }

    private void read(RowInput input, TableLoad load, List<TableLoad> loads) {
        while (true) {
            InputRows rows;
            try {
                rows = input.next();
            } catch (SqlException e) {
                // The rows before a fault of the file may exceed the limit, and that error comes
                // first.
                if (e.state().code().startsWith("22")) {
                    load.endStretch();
                    requireWithinLimit(loads);
                }
                throw e;
            }
            if (rows == null) {
                break;
            }
            load.take(rows);
            listener.advanced(rows.values().size());
            requireWithinLimit(loads);
        }
        load.endStretch();
        requireWithinLimit(loads);
    }

    private void requireWithinLimit(List<TableLoad> loads) {
        if (loads.stream().mapToLong(load -> load.tally().rejected()).sum() > limit) {
            throw SqlState.INTEGRITY_CONSTRAINT_VIOLATION.error(
                    "rejected more than REJECT_LIMIT (" + limit + ") rows");
        }
    }
}
