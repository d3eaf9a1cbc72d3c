package dev.holdfast.exec.reject;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.input.InputRows;
import dev.holdfast.exec.input.RowInput;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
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
                    for (InputRows rows = input.next(); rows != null; rows = input.next()) {
                        load.take(rows);
                        listener.advanced(rows.values().size());
                        requireWithinLimit(loads);
                    }
                }
            }
            if (cyclic) {
                TableLoad.settleTogether(members, execution);
                requireWithinLimit(loads);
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

    private void requireWithinLimit(List<TableLoad> loads) {
        if (loads.stream().mapToLong(load -> load.tally().rejected()).sum() > limit) {
            throw SqlState.INTEGRITY_CONSTRAINT_VIOLATION.error(
                    "rejected more than REJECT_LIMIT (" + limit + ") rows");
        }
    }
}
