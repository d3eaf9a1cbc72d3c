/**
 * The slotted columnar store and its row versions. Pages hold the newest values, committed or not;
 * an MVCC version chain for each group of 64 slots says who has written what, and a block that
 * every snapshot sees alike has none. A row id is a block number and a slot, and stays the same
 * until the row is purged.
 */
@NullMarked
package dev.holdfast.core.table;

import org.jspecify.annotations.NullMarked;
