package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.List;
import java.util.Locale;

/** Why a trigger refuses a row. */
public final class TriggerRejection {
    private final TriggerRows.Cause cause;
    private final String reason;

    TriggerRejection(TriggerRows.Cause cause, String reason) {
        this.cause = cause;
        this.reason = reason;
    }

    public TableDef table() {
        return cause.table();
    }

    public SqlException explain(OffendingRow row) {
        String trigger = cause.constraint().name();
        List<Integer> columns = table().columns().stream().map(ColumnDef::id).toList();
        return SqlState.INTEGRITY_CONSTRAINT_VIOLATION
                .error(
                        "constraint trigger \""
                                + trigger
                                + "\" refuses the "
                                + cause.event().name().toLowerCase(Locale.ROOT)
                                + " of a row of \""
                                + table().name()
                                + "\": "
                                + reason)
                .withDetail("The row is " + row.describe(table(), columns) + ".")
                .withOffence(row.offence(table(), trigger, columns));
    }
}
