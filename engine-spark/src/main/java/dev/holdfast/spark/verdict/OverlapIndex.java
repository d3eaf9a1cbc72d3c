package dev.holdfast.spark.verdict;

import dev.holdfast.core.type.Range;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds, among uses with operands that are equal in all else, those that match a given one. */
final class OverlapIndex {
    /** By their lower bounds and then by line, which is the order of a stored index too. */
    private final List<KeyUse> uses;

    /**
     * The middle of each run of uses stands for the run, and has here the highest upper bound in
     * it.
     */
    private final Range.Bound[] reaches;

    private @Nullable KeyUse lastFound;

    OverlapIndex(List<KeyUse> unordered) {
        this.uses = new ArrayList<>(unordered);
        uses.sort(
                Comparator.comparing((KeyUse use) -> use.requireOperands().range().lower())
                        .thenComparingLong(use -> use.row.line));
        this.reaches = new Range.Bound[uses.size()];
        if (!uses.isEmpty()) {
            measure(0, uses.size());
        }
    }

    /** The first that matches and is accepted. */
    @Nullable KeyUse first(Operands sought, Predicate<KeyUse> accepts) {
        return first(0, uses.size(), sought, accepts);
    }

    /** Any such. Among many that all overlap, the last answer is likely to serve again. */
    @Nullable KeyUse any(Operands sought, Predicate<KeyUse> accepts) {
        if (lastFound != null
                && sought.matches(lastFound.requireOperands())
                && accepts.test(lastFound)) {
            return lastFound;
        }
        KeyUse found = first(sought, accepts);
        lastFound = found != null ? found : lastFound;
        return found;
    }

    private Range.Bound measure(int from, int to) {
        int middle = (from + to) >>> 1;
        Range.Bound reach = uses.get(middle).requireOperands().range().upper();
        reach = from < middle ? higher(reach, measure(from, middle)) : reach;
        reach = middle + 1 < to ? higher(reach, measure(middle + 1, to)) : reach;
        reaches[middle] = reach;
        return reach;
    }

    private @Nullable KeyUse first(int from, int to, Operands sought, Predicate<KeyUse> accepts) {
        int middle = (from + to) >>> 1;
        if (from == to || reaches[middle].compareTo(sought.range().lower()) <= 0) {
            return null;
        }
        KeyUse found = first(from, middle, sought, accepts);
        KeyUse use = uses.get(middle);
        if (found != null
                || use.requireOperands().range().lower().compareTo(sought.range().upper()) >= 0) {
            return found;
        }
        return sought.matches(use.requireOperands()) && accepts.test(use)
                ? use
                : first(middle + 1, to, sought, accepts);
    }

    private static Range.Bound higher(Range.Bound left, Range.Bound right) {
        return left.compareTo(right) >= 0 ? left : right;
    }
}
