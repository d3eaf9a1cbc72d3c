package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.KeyCheck;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.write.WriteContext;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Lists the rules that each rejected row of a table would break if it were added to the rows that
 * were kept.
 */
record RejectionExplainer(TableLoad load, RejectedParents parents, WriteContext context) {
    /**
     * The rows of a run that break one rule, and for each its stored rival, unless the rule is a
     * foreign key.
     */
    private record Finding(RoaringBitmap broken, Map<Integer, Integer> rivals) {}

    void tell(LoadListener listener) {
        LoadCounts counts = load.counts();
        load.forEachRejected(
                run -> {
                    load.keys.forEach(rule -> addErrors(run, rule));
                    for (RejectedRowStore.Entry entry : run.entries()) {
                        List<SqlException> errors = entry.rowErrors().errors;
                        listener.rejected(
                                counts,
                                new RejectedRow(
                                        entry.line(),
                                        entry.fields(),
                                        errors.isEmpty()
                                                ? List.of(overtaken(entry.line()))
                                                : errors));
                    }
                });
    }

    private void addErrors(RejectedRowStore.Run run, LoadKey rule) {
        Finding finding = LoadKey.retrying(context, () -> check(run.keys(), rule));
        if (finding.broken.isEmpty()) {
            return;
        }
        Rule.ForeignKey key = rule.reference();
        long[] parentLines =
                key == null ? null : parents.linesOfParents(load.table, key, run.keys());
        for (int index : finding.broken.toArray()) {
            RejectedRowStore.Entry entry = run.entries().get(index);
            long line =
                    parentLines == null
                            ? load.lines.get(finding.rivals.getOrDefault(index, 0))
                            : parentLines[index];
            if (line != RejectedParents.ITSELF
                    && entry.rowErrors().canCheck(rule.enforcer.columns())) {
                SqlException error =
                        rule.enforcer.explain(
                                new OffendingRow(run.keys(), index, entry.line() - 1, context));
                entry.rowErrors().errors.add(line == 0 ? error : naming(line, key, error));
            }
        }
    }

    private SqlException naming(long line, Rule.@Nullable ForeignKey key, SqlException error) {
        String other =
                key != null
                        ? " Its parent, on " + parents.place(key, line) + ", was rejected."
                        : " The row on " + load.places.apply(line) + " was kept.";
        return error.withDetail(Objects.requireNonNullElse(error.detail(), "") + other);
    }

    private static Finding check(Batch keys, LoadKey rule) {
        Finding finding = new Finding(new RoaringBitmap(), new HashMap<>());
        KeyCheck.Filter noting =
                (index, other, status) -> {
                    finding.rivals.put(index, other);
                    return true;
                };
        rule.check(
                keys, rule.reference() == null ? noting : KeyCheck.Filter.ALL, finding.broken::add);
        return finding;
    }

    private SqlException overtaken(long line) {
        return SqlState.SERIALIZATION_FAILURE
                .error(
                        "the row broke a key when it was read, but a trigger or another transaction has changed that key since")
                .withOffence(new Offence(load.table.name(), null, List.of(), List.of(), line - 1));
    }
}
