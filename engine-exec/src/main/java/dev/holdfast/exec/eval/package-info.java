/**
 * Evaluates expressions over batches: by compiled kernels, or by the interpreter that defines what
 * they must compute.
 */
@NullMarked
package dev.holdfast.exec.eval;

import org.jspecify.annotations.NullMarked;
