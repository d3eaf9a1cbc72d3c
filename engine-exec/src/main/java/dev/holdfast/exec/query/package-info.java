/**
 * Plans and the batch operators that run them. A plan is immutable and may be opened many times; an
 * operator belongs to one run of a statement.
 */
@NullMarked
package dev.holdfast.exec.query;

import org.jspecify.annotations.NullMarked;
