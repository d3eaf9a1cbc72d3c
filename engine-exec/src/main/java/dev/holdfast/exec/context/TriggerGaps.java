package dev.holdfast.exec.context;

import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.core.error.SqlException;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BiPredicate;

/** Lets a check go on without the triggers that turn out to use what the engine lacks. */
public final class TriggerGaps {
    private final BiPredicate<TriggerDef, SqlException> isGap;
    private final Set<Integer> passedOver = new HashSet<>();

    /** {@code isGap} is asked about each failure of a trigger that is still fired. */
    public TriggerGaps(BiPredicate<TriggerDef, SqlException> isGap) {
        this.isGap = isGap;
    }

    public boolean includes(TriggerDef trigger) {
        return !passedOver.isEmpty() && passedOver.contains(trigger.oid());
    }

    /** Whether the trigger is passed over from this failure on. */
    public boolean excuses(TriggerDef trigger, SqlException error) {
        if (!isGap.test(trigger, error)) {
            return false;
        }
        passedOver.add(trigger.oid());
        return true;
    }
}
