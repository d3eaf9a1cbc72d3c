/**
 * The rules that a row obeys or breaks by itself, and the making of whole rows from what a
 * statement gives. All of it works on a bare batch, with no table, transaction or store.
 */
@NullMarked
package dev.holdfast.exec.expr.rule;

import org.jspecify.annotations.NullMarked;
