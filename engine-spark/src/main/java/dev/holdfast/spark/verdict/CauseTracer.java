package dev.holdfast.spark.verdict;

import dev.holdfast.exec.load.reject.BrokenRule;
import dev.holdfast.exec.load.reject.RootCauses;
import dev.holdfast.spark.task.CheckPlan;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToLongBiFunction;

/**
 * Follows rejected parents to the rows at fault, by the load's {@link RootCauses}, within one task.
 */
final class CauseTracer {
    private record Position(int table, long line) {}

    private CauseTracer() {}

    /**
     * Whether {@link #trace} needs the row: it lacks a cause, or its children were not told of it.
     */
    static boolean needs(ContestedRow row, CheckPlan plan) {
        return row.fate == Fate.REJECTED && (row.cause == null || row.awaitsCause(plan));
    }

    /**
     * Gives every knock-on its cause. The rows are in the order of a report, which decides who is
     * blamed for a ring.
     */
    static void trace(List<ContestedRow> all, CheckPlan plan) {
        List<ContestedRow> rows = all.stream().filter(row -> needs(row, plan)).toList();
        Map<Position, Integer> numbers = new HashMap<>();
        rows.forEach(row -> numbers.put(new Position(row.table, row.line), numbers.size()));
        ToLongBiFunction<ContestedRow, Claim> parentOf =
                (row, claim) ->
                        RootCauses.row(
                                0,
                                Objects.requireNonNull(
                                        numbers.get(
                                                new Position(
                                                        row.ruleOf(claim, plan).parentOid(),
                                                        claim.alike().rejected()))));
        RootCauses roots = new RootCauses(load -> rows.size());
        for (int number = 0; number < rows.size(); number++) {
            ContestedRow row = rows.get(number);
            Cause known = row.findCause(plan);
            row.cause = known;
            if (known != null) {
                roots.add(RootCauses.row(0, number), known.rule(), RootCauses.OWN_FAULT);
            } else {
                Claim first = row.knockOns(plan).get(0);
                roots.add(
                        RootCauses.row(0, number),
                        new BrokenRule(row.ruleOf(first, plan).name(), null),
                        parentOf.applyAsLong(row, first));
            }
        }
        for (ContestedRow row : rows) {
            for (Claim claim : row.knockOns(plan)) {
                if (claim.alike().cause() == null) {
                    long found = roots.rootOf(parentOf.applyAsLong(row, claim));
                    ContestedRow root = rows.get(RootCauses.numberOf(found));
                    KeyUse use = Objects.requireNonNull(claim.same());
                    use.holders =
                            use.holders.with(
                                    root.cause != null
                                            ? root.cause
                                            : new Cause(
                                                    root.table,
                                                    root.line,
                                                    roots.ruleOf(found),
                                                    true));
                }
            }
        }
    }
}
