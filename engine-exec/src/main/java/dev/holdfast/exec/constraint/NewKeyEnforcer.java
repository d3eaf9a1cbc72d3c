package dev.holdfast.exec.constraint;

import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.context.TableAccess;

/**
 * A rule that a new row can break by its key: a unique key, an exclusion, or the child's side of a
 * foreign key.
 */
public interface NewKeyEnforcer extends KeyEnforcer {
    /** A check whose buffers go to {@code arena}. */
    KeyCheck newCheck(TableAccess tables, Arena arena);
}
