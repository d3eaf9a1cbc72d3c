/**
 * Moves rows between callers' Arrow vectors and the engine's own. Both ways copy, so neither side
 * ever holds the other's memory, and nothing that comes in is trusted.
 */
@NullMarked
package dev.holdfast.exec.io.arrow;

import org.jspecify.annotations.NullMarked;
