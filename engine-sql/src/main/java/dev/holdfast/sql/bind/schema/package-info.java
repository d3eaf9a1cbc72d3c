/** Turns CREATE, ALTER and DROP into definitions, and has the schema editor make them true. */
@NullMarked
package dev.holdfast.sql.bind.schema;

import org.jspecify.annotations.NullMarked;
