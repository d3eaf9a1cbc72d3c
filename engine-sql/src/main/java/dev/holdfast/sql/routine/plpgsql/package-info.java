/**
 * The interpreter of PL/pgSQL. It walks the parsed body, and leaves each expression and statement
 * to a {@code Fragment}.
 */
@NullMarked
package dev.holdfast.sql.routine.plpgsql;

import org.jspecify.annotations.NullMarked;
