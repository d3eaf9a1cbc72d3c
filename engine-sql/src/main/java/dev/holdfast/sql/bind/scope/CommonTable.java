package dev.holdfast.sql.bind.scope;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.query.Materialized;
import dev.holdfast.exec.query.Plan;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An entry of WITH, and through {@code earlier} those that it may hide. */
public record CommonTable(
        String name,
        List<String> columns,
        Plan plan,
        int depth,
        @Nullable Correlation level,
        @Nullable CommonTable earlier) {

    public Plan read(QueryEnvironment environment) {
        if (plan instanceof Materialized shared) {
            shared.addReader();
        } else if (level != environment.outer()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "reading a correlated WITH query from a subquery is not supported");
        }
        return plan;
    }
}
