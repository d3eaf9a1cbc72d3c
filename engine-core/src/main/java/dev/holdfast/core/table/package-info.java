/**
 * The slotted columnar store and its row versions. Pages hold the newest values, committed or not;
 * marks on groups of 64 slots say who has written what, and a block that all can see has none. A
 * row id is a block number and a slot, and stays the same until the row is purged.
 */
@NullMarked
package dev.holdfast.core.table;

import org.jspecify.annotations.NullMarked;
