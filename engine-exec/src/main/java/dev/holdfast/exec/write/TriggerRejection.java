package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Why a trigger refuses a row. */
public final class TriggerRejection {
    private final BoundTrigger trigger;

    /** The error of a PL/pgSQL function. */
    private final @Nullable SqlException raised;

    private final String reason;

    TriggerRejection(BoundTrigger trigger, String reason) {
        this.trigger = trigger;
        this.reason = reason;
        this.raised = null;
    }

    TriggerRejection(BoundTrigger trigger, SqlException raised) {
        this.trigger = trigger;
        this.reason = raised.getMessage();
        this.raised = raised;
    }

    public TableDef table() {
        return trigger.table;
    }

    public SqlException explain(OffendingRow row) {
        String name = trigger.definition.name();
        List<Integer> columns = table().columns().stream().map(ColumnDef::id).toList();
        String message =
                "trigger \""
                        + name
                        + "\" refuses the "
                        + trigger.event.name().toLowerCase(Locale.ROOT)
                        + " of a row of \""
                        + table().name()
                        + "\": "
                        + reason;
        SqlException error =
                raised == null
                        ? SqlState.INTEGRITY_CONSTRAINT_VIOLATION.error("constraint " + message)
                        : raised.reworded(message).withHint(raised.hint());
        String detail = raised == null || raised.detail() == null ? "" : raised.detail() + " ";
        return error.withDetail(detail + "The row is " + row.describe(table(), columns) + ".")
                .withOffence(row.offence(table(), name, columns));
    }
}
