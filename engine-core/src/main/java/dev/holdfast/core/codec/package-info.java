/**
 * The little-endian byte streams in which log frames, checkpoints and catalog expressions are
 * written.
 */
@NullMarked
package dev.holdfast.core.codec;

import org.jspecify.annotations.NullMarked;
