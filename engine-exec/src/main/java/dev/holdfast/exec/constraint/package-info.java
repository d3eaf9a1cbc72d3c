/**
 * One enforcer per kind of rule. Each takes many rows and returns the set that break its rule;
 * failing a statement, rejecting rows and validating a table are three uses of that answer.
 */
@NullMarked
package dev.holdfast.exec.constraint;

import org.jspecify.annotations.NullMarked;
