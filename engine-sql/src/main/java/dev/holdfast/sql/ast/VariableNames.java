package dev.holdfast.sql.ast;

import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The variables that are in scope at some place in a routine: one name, and through {@code outer}
 * those declared before it. A label is a name without a slot, and the variables declared after it
 * can be qualified by it, up to the next label.
 */
public record VariableNames(String name, int slot, @Nullable VariableNames outer) {
    /** A variable, and how many of the parts of a dotted name lead to it. The rest are fields. */
    public record Match(int slot, int parts) {}

    private static final int LABEL = -1;

    /** The start of a routine, whose name is the label of its parameters. */
    public static VariableNames of(String label) {
        return new VariableNames(label, LABEL, null);
    }

    /** The start of a block or a loop. The label is empty if it has none. */
    public VariableNames enter(String label) {
        return new VariableNames(label, LABEL, this);
    }

    public VariableNames with(String variable, int itsSlot) {
        return new VariableNames(variable, itsSlot, this);
    }

    /** Whether the innermost block has declared the name. */
    public boolean declares(String variable) {
        for (VariableNames each = this; each != null && each.slot != LABEL; each = each.outer) {
            if (each.name.equals(variable)) {
                return true;
            }
        }
        return false;
    }

    /**
     * The innermost variable that a dotted name starts with. One that {@code hasFields} denies is
     * passed over if more parts follow.
     */
    public @Nullable Match find(List<String> parts, IntPredicate hasFields) {
        int qualified = LABEL;
        for (VariableNames each = this; each != null; each = each.outer) {
            if (each.slot == LABEL) {
                if (qualified != LABEL && each.name.equals(parts.get(0))) {
                    return new Match(qualified, 2);
                }
                qualified = LABEL;
            } else if (each.name.equals(parts.get(0))
                    && (parts.size() == 1 || hasFields.test(each.slot))) {
                return new Match(each.slot, 1);
            } else if (parts.size() > 1
                    && each.name.equals(parts.get(1))
                    && (parts.size() == 2 || hasFields.test(each.slot))) {
                qualified = each.slot;
            }
        }
        return null;
    }
}
