package dev.holdfast.sql.bind.copy;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.copy.CopyFrom;
import dev.holdfast.exec.reject.LoadListener;
import dev.holdfast.exec.reject.RejectTable;
import dev.holdfast.exec.reject.RejectedRow;
import dev.holdfast.exec.reject.RejectingLoad;
import dev.holdfast.exec.reject.Tally;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.bind.Binder;
import dev.holdfast.sql.bind.Binding;
import dev.holdfast.sql.parse.Parser;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** COPY FROM with ON_ERROR reject. It creates its reject table if that is absent. */
record RejectingCopy(
        RejectingLoad.Source source,
        CopyFrom.Tolerance tolerance,
        @Nullable Name rejectTable,
        Binding binding)
        implements Command {
    @Override
    public Result run(Execution execution) {
        RejectTable rejects =
                rejectTable == null
                        ? null
                        : new RejectTable(findOrCreate(rejectTable, execution), execution);
        LoadListener listener =
                new LoadListener() {
                    @Override
                    public boolean wantsFields() {
                        return rejects != null;
                    }

                    @Override
                    public void counted(List<Tally> tallies) {
                        long count = tallies.get(0).rejected();
                        if (count > 0 && tolerance.verbosity() != CopyFrom.Verbosity.SILENT) {
                            binding.notice(
                                    count + (count == 1 ? " row was" : " rows were") + " rejected");
                        }
                    }

                    @Override
                    public void rejected(Tally tally, RejectedRow row) {
                        if (rejects != null) {
                            rejects.rejected(tally, row);
                        }
                        if (tolerance.verbosity() == CopyFrom.Verbosity.VERBOSE) {
                            row.errors()
                                    .forEach(
                                            error ->
                                                    binding.notice(
                                                            "rejected line "
                                                                    + row.line()
                                                                    + ": "
                                                                    + RejectedRow.message(error)));
                        }
                    }
                };
        Result result =
                new RejectingLoad(List.of(source), tolerance.limit(), listener).run(execution);
        if (rejects != null) {
            rejects.flush();
        }
        return result;
    }

    private TableDef findOrCreate(Name name, Execution execution) {
        if (binding.find(name) == null) {
            Binder.bind(
                            Parser.parse(
                                            "CREATE TABLE "
                                                    + CopyBinder.quoted(name)
                                                    + " "
                                                    + RejectTable.COLUMNS,
                                            false)
                                    .statements()
                                    .get(0),
                            binding)
                    .run(execution);
        }
        TableDef table = binding.over(execution.catalog()).table(name);
        if (table.oid() == source.table().oid()) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "COPY REJECT_TABLE cannot be the table that is loaded");
        }
        return table;
    }
}
