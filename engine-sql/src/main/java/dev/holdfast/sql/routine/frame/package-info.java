/**
 * What the statements of a running routine need, in either language: its variables, its SQL as it
 * was last bound, and a way to run that in the transaction of its caller.
 */
@NullMarked
package dev.holdfast.sql.routine.frame;

import org.jspecify.annotations.NullMarked;
