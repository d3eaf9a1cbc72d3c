/**
 * Constraint triggers. Writers copy the rows that fire one into the transaction's queue, which
 * hands them to a registered function at the end of the statement or at the commit.
 */
@NullMarked
package dev.holdfast.exec.trigger;

import org.jspecify.annotations.NullMarked;
