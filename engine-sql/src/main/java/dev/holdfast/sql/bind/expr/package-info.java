/** Gives expressions their types, by PostgreSQL's rules for literals, casts and overloads. */
@NullMarked
package dev.holdfast.sql.bind.expr;

import org.jspecify.annotations.NullMarked;
