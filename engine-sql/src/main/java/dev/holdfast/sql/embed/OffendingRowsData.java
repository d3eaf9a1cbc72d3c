package dev.holdfast.sql.embed;

import dev.holdfast.OffendingRows;
import dev.holdfast.core.error.Offenders;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The engine's {@link OffendingRows}. */
record OffendingRowsData(
        List<String> keyColumns, List<String> ruleColumns, long count, List<OffendingRows.Row> rows)
        implements OffendingRows {
    private record RowData(List<@Nullable String> key, List<@Nullable String> values)
            implements OffendingRows.Row {}

    static OffendingRows of(Offenders offenders) {
        return new OffendingRowsData(
                List.copyOf(offenders.keyColumns()),
                List.copyOf(offenders.ruleColumns()),
                offenders.count(),
                offenders.rows().stream()
                        .<OffendingRows.Row>map(
                                row ->
                                        new RowData(
                                                row.key().stream().toList(),
                                                row.values().stream().toList()))
                        .toList());
    }
}
