/** Writes a database as SQL that Holdfast and PostgreSQL both load. */
@NullMarked
package dev.holdfast.sql.dump;

import org.jspecify.annotations.NullMarked;
