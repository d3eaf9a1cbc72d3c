/**
 * Assertions: conditions over whole tables. One whose query has a key is checked only for the keys
 * that a statement has touched, and writers take those keys in turn. Any other is checked whole,
 * one writer at a time.
 */
@NullMarked
package dev.holdfast.exec.assertion;

import org.jspecify.annotations.NullMarked;
