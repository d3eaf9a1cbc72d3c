package dev.holdfast.core.txn;

/**
 * Writers of a table share its lock, and a change of its definition has it alone. Readers take
 * none.
 */
public enum LockMode {
    SHARED,
    EXCLUSIVE
}
