/**
 * Regular expressions with PostgreSQL's syntax and results. RE2 runs those that it answers alike,
 * and an automaton of our own runs the rest under a step limit.
 */
@NullMarked
package dev.holdfast.exec.expr.regex;

import org.jspecify.annotations.NullMarked;
