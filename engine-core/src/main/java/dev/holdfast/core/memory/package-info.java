/**
 * Off-heap memory. Every raw load and store of the engine goes through {@link
 * dev.holdfast.core.memory.Memory}, so that another memory API can replace it in one place.
 */
@NullMarked
package dev.holdfast.core.memory;

import org.jspecify.annotations.NullMarked;
