package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.write.TriggerRejection;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;

/** The rows that triggers have refused in earlier attempts at one load. */
final class TriggerRejections {
    private record Line(int tableOid, long number) {}

    private final WriteContext context;
    private final Map<Line, List<TriggerRejection>> rejections = new HashMap<>();

    TriggerRejections(WriteContext context) {
        this.context = context;
    }

    /**
     * Fires the triggers with the rows that an attempt has kept, and returns whether they refuse
     * any.
     */
    boolean collect(List<TableLoad> loads, Transaction.Savepoint start, WriteContext attempt) {
        loads.forEach(load -> load.queueTriggers(start));
        int before = rejections.size();
        attempt.triggers()
                .fireImmediate(
                        attempt,
                        (rejection, position) ->
                                rejections
                                        .computeIfAbsent(
                                                new Line(rejection.table().oid(), position + 1),
                                                line -> new ArrayList<>(1))
                                        .add(rejection));
        return rejections.size() > before;
    }

    /** Gives {@code errors} each refusal of a row of a batch, with the row's index. */
    void addErrors(
            TableDef table, InputBatch input, Batch rows, ObjIntConsumer<SqlException> errors) {
        for (int index = 0; !rejections.isEmpty() && index < rows.size(); index++) {
            long line = input.line(index);
            for (TriggerRejection rejection :
                    rejections.getOrDefault(new Line(table.oid(), line), List.of())) {
                errors.accept(
                        rejection.explain(new OffendingRow(rows, index, line - 1, context)), index);
            }
        }
    }
}
