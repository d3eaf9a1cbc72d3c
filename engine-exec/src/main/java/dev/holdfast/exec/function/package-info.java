/**
 * The SQL functions, operators and casts, each defined once for the compiler and the interpreter.
 */
@NullMarked
package dev.holdfast.exec.function;

import org.jspecify.annotations.NullMarked;
