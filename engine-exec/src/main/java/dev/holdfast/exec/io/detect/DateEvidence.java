package dev.holdfast.exec.io.detect;

import dev.holdfast.exec.io.FormOptions.DateOrder;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** What the dates of a column, or of a whole file, show about the order of their parts. */
final class DateEvidence implements Serializable {
    /** For each order, the dates that cannot be in it. */
    private final Map<DateOrder, Witnesses> against = new EnumMap<>(DateOrder.class);

    private long ambiguous;

    DateEvidence() {
        for (DateOrder order : DateOrder.values()) {
            against.put(order, new Witnesses());
        }
    }

    /**
     * @param possible the orders in which the date exists
     * @param differ whether they give different days
     */
    void add(Set<DateOrder> possible, boolean differ, String text, long line) {
        ambiguous += differ ? 1 : 0;
        for (DateOrder order : DateOrder.values()) {
            if (!possible.contains(order)) {
                against(order).add(text, line);
            }
        }
    }

    Witnesses against(DateOrder order) {
        return Objects.requireNonNull(against.get(order));
    }

    /** Whether no one order fits all the dates. */
    boolean isContradictory() {
        for (Witnesses witnesses : against.values()) {
            if (!witnesses.any()) {
                return false;
            }
        }
        return true;
    }

    /** Whether enough dates rule an order out to settle the ambiguous ones. */
    boolean rulesOut(DateOrder order) {
        return against(order).suffice(ambiguous);
    }

    /** Whether the dates that rule an order out are at least as many as the ambiguous ones. */
    boolean firmlyRulesOut(DateOrder order) {
        return against(order).any() && against(order).count() >= ambiguous;
    }

    /** The orders, from that which fits the most dates to that which fits the fewest. */
    List<DateOrder> ranked() {
        return Arrays.stream(DateOrder.values())
                .sorted(Comparator.comparingLong(order -> against(order).count()))
                .toList();
    }

    /** Names two dates that contradict each other. There must be such. */
    String contradiction() {
        List<DateOrder> ranked = ranked();
        return against(ranked.get(0)).first()
                + " and "
                + against(ranked.get(1)).first()
                + " are not in the same order";
    }
}
