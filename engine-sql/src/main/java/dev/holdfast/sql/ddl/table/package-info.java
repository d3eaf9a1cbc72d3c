/**
 * Builds the parts of a table's definition from their syntax: columns, sequences, constraints and
 * indexes. CREATE TABLE and ALTER TABLE share them.
 */
@NullMarked
package dev.holdfast.sql.ddl.table;

import org.jspecify.annotations.NullMarked;
