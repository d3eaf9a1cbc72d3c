/**
 * Keys with the lines of their rows, in partitions by hash, each of which is judged by itself in a
 * table that fits the cache. A hash may make a row contested, but only an exact match finds a
 * parent. It needs no table, transaction or store.
 */
@NullMarked
package dev.holdfast.exec.load.partition;

import org.jspecify.annotations.NullMarked;
