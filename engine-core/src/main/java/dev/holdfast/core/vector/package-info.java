/**
 * Projected rows: Arrow vectors, batches of them, and the arenas that own them. Whoever produces a
 * batch may overwrite it at its next call, so a consumer that keeps rows copies them.
 */
@NullMarked
package dev.holdfast.core.vector;

import org.jspecify.annotations.NullMarked;
