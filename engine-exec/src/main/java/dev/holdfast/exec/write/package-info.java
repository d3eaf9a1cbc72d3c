/**
 * The write pipeline, a batch at a time: coerce and fill defaults, lengths and precision, NOT NULL,
 * CHECK, store, claim keys, probe parents. What a batch cannot decide waits for the end of the
 * statement.
 */
@NullMarked
package dev.holdfast.exec.write;

import org.jspecify.annotations.NullMarked;
