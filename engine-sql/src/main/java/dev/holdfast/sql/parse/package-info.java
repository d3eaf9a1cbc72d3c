/**
 * A recursive-descent parser, one class per family of statements. What PostgreSQL accepts and
 * Holdfast does not is refused with 0A000 and named, never skipped.
 */
@NullMarked
package dev.holdfast.sql.parse;

import org.jspecify.annotations.NullMarked;
