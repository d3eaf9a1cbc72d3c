/**
 * Transactions, snapshots, waits and locks. Nothing here knows what a transaction changes: it keeps
 * a list of changes that can undo or retire themselves.
 */
@NullMarked
package dev.holdfast.core.txn;

import org.jspecify.annotations.NullMarked;
