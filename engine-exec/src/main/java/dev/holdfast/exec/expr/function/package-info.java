/**
 * The SQL functions, operators and casts, each defined once for the compiler and the interpreter.
 */
@NullMarked
package dev.holdfast.exec.expr.function;

import org.jspecify.annotations.NullMarked;
