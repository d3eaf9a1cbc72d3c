/**
 * A whole database below the catalog: numbered tables and counters, and the commits, checkpoints
 * and recovery that make them durable.
 */
@NullMarked
package dev.holdfast.core.store;

import org.jspecify.annotations.NullMarked;
