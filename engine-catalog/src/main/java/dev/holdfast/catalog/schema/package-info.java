/**
 * Immutable definitions of tables, columns, constraints, indexes and sequences. They refer to each
 * other by OID and to columns by id, never by name.
 */
@NullMarked
package dev.holdfast.catalog.schema;

import org.jspecify.annotations.NullMarked;
