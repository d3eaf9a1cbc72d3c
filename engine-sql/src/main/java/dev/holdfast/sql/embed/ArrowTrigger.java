package dev.holdfast.sql.embed;

import dev.holdfast.HoldfastException;
import dev.holdfast.Trigger;
import dev.holdfast.Violation;
import dev.holdfast.ViolationException;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.io.arrow.ArrowExport;
import dev.holdfast.exec.write.TriggerRows;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.sql.session.TriggerCallback;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.types.pojo.Schema;
import org.jspecify.annotations.Nullable;

/** Calls a program's {@link Trigger} with Arrow batches, and takes its exceptions back in. */
record ArrowTrigger(Trigger trigger) implements TriggerCallback {
    @Override
    public Map<Integer, String> call(SqlSession session, TriggerRows rows) {
        AtomicBoolean returned = new AtomicBoolean();
        EmbeddedSession triggerSession =
                EmbeddedSession.forTrigger(
                        session,
                        () -> {
                            if (returned.get()) {
                                throw SqlState.CONNECTION_DOES_NOT_EXIST.error(
                                        "the session of a trigger is good only until the trigger returns");
                            }
                        });
        try (VectorSchemaRoot oldRows = export(rows.oldRows(), rows, session);
                VectorSchemaRoot newRows = export(rows.newRows(), rows, session)) {
            return checked(fire(triggerSession, oldRows, newRows, rows), rows);
        } finally {
            returned.set(true);
        }
    }

    private @Nullable Map<Integer, String> fire(
            EmbeddedSession session,
            @Nullable VectorSchemaRoot oldRows,
            @Nullable VectorSchemaRoot newRows,
            TriggerRows rows) {
        try {
            return trigger.fire(session, oldRows, newRows);
        } catch (HoldfastException e) {
            throw toEngineError(e, rows);
        } catch (Exception e) {
            if (e instanceof InterruptedException) {
                Thread.currentThread().interrupt();
            }
            throw failure(rows, "failed: " + e).because(e);
        }
    }

    private static Map<Integer, String> checked(
            @Nullable Map<Integer, String> refused, TriggerRows rows) {
        if (refused == null) {
            throw failure(rows, "returned null")
                    .withHint("Return an empty map to accept the rows.");
        }
        for (Integer index : refused.keySet()) {
            if (index == null || index < 0 || index >= rows.size()) {
                throw failure(
                        rows,
                        "refused the row at index " + index + " of a batch of " + rows.size());
            }
        }
        return refused;
    }

    private static SqlException toEngineError(HoldfastException thrown, TriggerRows rows) {
        String unknown = "failed with SQLSTATE " + thrown.sqlState() + ": " + thrown.summary();
        SqlException error =
                Arrays.stream(SqlState.values())
                        .filter(state -> state.code().equals(thrown.sqlState()))
                        .findFirst()
                        .map(state -> state.error(thrown.summary()))
                        .orElseGet(() -> failure(rows, unknown));
        if (thrown instanceof ViolationException violation) {
            // Its position is in the input of the trigger's statement, which the caller never saw.
            Violation row = violation.violation();
            error.withOffence(
                    new Offence(row.table(), row.constraint(), row.columns(), row.values(), -1));
        }
        return error.withDetail(thrown.detail()).withHint(thrown.hint()).because(thrown);
    }

    private static SqlException failure(TriggerRows rows, String what) {
        return SqlState.EXTERNAL_ROUTINE_EXCEPTION.error(
                "the function \""
                        + rows.function()
                        + "\" of constraint trigger \""
                        + rows.trigger()
                        + "\" "
                        + what);
    }

    private static @Nullable VectorSchemaRoot export(
            @Nullable Batch byId, TriggerRows rows, SqlSession session) {
        if (byId == null) {
            return null;
        }
        TableDef table = rows.table();
        List<Integer> ids = table.columns().stream().map(ColumnDef::id).toList();
        ArrowExport export =
                new ArrowExport(
                        table.columnNames(ids),
                        table.columnTypes(ids),
                        session.settings().zone(),
                        session.database().engine().store().vectors());
        Schema schema =
                new Schema(
                        export.schema().getFields(),
                        Map.of("table", table.qualifiedName().toSql(), "trigger", rows.trigger()));
        VectorSchemaRoot root = VectorSchemaRoot.create(schema, EmbeddedSession.sharedAllocator());
        try {
            export.write(
                    Batch.of(rows.size(), ids.stream().map(byId::column).toArray(Vector[]::new)),
                    root);
            return root;
        } catch (RuntimeException | Error e) {
            root.close();
            throw e;
        }
    }
}
