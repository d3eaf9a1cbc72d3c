package dev.holdfast.sql.copy;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.load.CopyFrom;
import dev.holdfast.exec.load.reject.LoadCounts;
import dev.holdfast.exec.load.reject.LoadListener;
import dev.holdfast.exec.load.reject.RejectTable;
import dev.holdfast.exec.load.reject.RejectedRow;
import dev.holdfast.exec.load.reject.RejectingLoad;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.ddl.Ddl;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** COPY FROM with ON_ERROR reject. It creates its reject table if that is absent. */
record RejectingCopy(
        RejectingLoad.Source source,
        CopyFrom.Tolerance tolerance,
        @Nullable Name rejectTable,
        BindContext binding)
        implements Command {
    @Override
    public Result run(WriteContext context) {
        RejectTable rejects =
                rejectTable == null
                        ? null
                        : new RejectTable(findOrCreate(rejectTable, context), context);
        LoadListener listener =
                new LoadListener() {
                    @Override
                    public boolean wantsFields() {
                        return rejects != null;
                    }

                    @Override
                    public void counted(List<LoadCounts> counts) {
                        long count = counts.get(0).rejected();
                        if (count > 0 && tolerance.verbosity() != CopyFrom.Verbosity.SILENT) {
                            binding.notice(
                                    count + (count == 1 ? " row was" : " rows were") + " rejected");
                        }
                    }

                    @Override
                    public void rejected(LoadCounts counts, RejectedRow row) {
                        if (rejects != null) {
                            rejects.rejected(counts, row);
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
                new RejectingLoad(List.of(source), tolerance.limit(), listener).run(context);
        if (rejects != null) {
            rejects.flush();
        }
        return result;
    }

    private TableDef findOrCreate(Name name, WriteContext context) {
        if (binding.find(name) == null) {
            Ddl.createTable(
                    binding.nameToCreate(name),
                    RejectTable.NAMES,
                    RejectTable.TYPES,
                    new DdlContext(context));
        }
        TableDef table = binding.over(context.catalog()).table(name);
        if (table.oid() == source.table().oid()) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "COPY REJECT_TABLE cannot be the table that is loaded");
        }
        return table;
    }
}
