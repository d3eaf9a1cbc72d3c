/**
 * Evaluates expressions over batches: by compiled kernels, or by the interpreter that defines what
 * they must compute.
 */
@NullMarked
package dev.holdfast.exec.expr.eval;

import org.jspecify.annotations.NullMarked;
