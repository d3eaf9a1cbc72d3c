/**
 * The rules between rows. Each kind of key has one {@link dev.holdfast.exec.constraint.KeyCheck},
 * which takes a batch and gives the rows that break it. Failing a statement, rejecting rows,
 * validating an ALTER and verifying a table are four uses of that answer.
 */
@NullMarked
package dev.holdfast.exec.constraint;

import org.jspecify.annotations.NullMarked;
