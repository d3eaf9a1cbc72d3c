/** Applies the actions of ALTER TABLE to a table's definition. */
@NullMarked
package dev.holdfast.sql.ddl.alter;

import org.jspecify.annotations.NullMarked;
