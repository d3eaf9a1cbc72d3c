/**
 * The frame in which statements run: the engine, a session's transaction, and one statement's
 * execution. A statement that fails, or that meets another's change, is undone as a whole.
 */
@NullMarked
package dev.holdfast.exec.run;

import org.jspecify.annotations.NullMarked;
