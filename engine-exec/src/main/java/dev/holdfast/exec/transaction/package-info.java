/**
 * An open database and its transactions. A statement that fails, or that meets another's change, is
 * undone as a whole.
 */
@NullMarked
package dev.holdfast.exec.transaction;

import org.jspecify.annotations.NullMarked;
