/**
 * Window functions. The rows of a window are kept in the arena, and are read in order through a
 * sorted list of their numbers.
 */
@NullMarked
package dev.holdfast.exec.query.window;

import org.jspecify.annotations.NullMarked;
