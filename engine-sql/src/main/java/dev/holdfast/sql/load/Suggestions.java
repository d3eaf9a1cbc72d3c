package dev.holdfast.sql.load;

import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.Notices;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Counts the rows that fail alike, for a reason that an option may cure. */
final class Suggestions {
    /** Fewer rows than this are left to their own hints. */
    private static final int MANY = 3;

    private static final int MAX_CAUSES = 1000;

    /** What files write for a missing value, though a rule may take it for a value. */
    private static final Pattern MISSING =
            Pattern.compile(
                    "(?i)null|\\\\N|n\\.?a\\.?|#?n/a|none|nil|nan|missing|unknown|[-.?]|--|-9{2,6}|0000-00-00( 00:00:00)?");

    private record Cause(String table, String advice) {}

    private static final class Rows {
        final Set<String> columns = new LinkedHashSet<>();
        final String example;
        long count;
        long lastLine;

        Rows(String example) {
            this.example = example;
        }
    }

    private final Map<Cause, Rows> causes = new LinkedHashMap<>();

    /** Takes the errors of a delimited file, by line. */
    void add(String table, long line, SqlException error) {
        Offence offence = Objects.requireNonNull(error.offence());
        for (int i = 0; i < Math.min(offence.columns().size(), offence.values().size()); i++) {
            String value = offence.values().get(i);
            String advice = value == null ? null : advice(value, error);
            if (value == null || advice == null) {
                continue;
            }
            Cause cause = new Cause(table, advice);
            if (causes.size() < MAX_CAUSES || causes.containsKey(cause)) {
                Rows rows =
                        causes.computeIfAbsent(
                                cause, first -> new Rows(OffendingRow.shorten(value)));
                rows.columns.add(offence.columns().get(i));
                rows.count += line == rows.lastLine ? 0 : 1;
                rows.lastLine = line;
            }
        }
    }

    void tell(Notices notices) {
        causes.forEach(
                (cause, rows) -> {
                    if (rows.count >= MANY) {
                        String message =
                                LoadReport.rows(rows.count)
                                        + " of "
                                        + cause.table
                                        + " fail alike, on a value such as \""
                                        + rows.example
                                        + "\" in "
                                        + String.join(", ", rows.columns)
                                        + ". "
                                        + cause.advice;
                        notices.add(
                                new Notice(
                                        Notice.Kind.SUGGESTION,
                                        cause.table,
                                        null,
                                        List.copyOf(rows.columns),
                                        message));
                    }
                });
    }

    private static @Nullable String advice(String value, SqlException error) {
        if (value.isEmpty() || MISSING.matcher(value).matches()) {
            // --null takes the place of the empty field, which would then be text.
            return "If that stands for NULL, as an empty field does, give --null '"
                    + (value.isEmpty() ? "\"\"" : value)
                    + "' --null ''.";
        }
        String hint = error.hint();
        return hint != null && hint.contains("--") ? hint : null;
    }
}
