/**
 * Compiles an expression to one hidden class, with the loop over the batch inside it. A NULL slot
 * or an untaken branch never raises, and what cannot raise is computed without a branch.
 */
@NullMarked
package dev.holdfast.exec.expr.compile;

import org.jspecify.annotations.NullMarked;
