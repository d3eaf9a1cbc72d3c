/** Binds queries and plans them. */
@NullMarked
package dev.holdfast.sql.bind.query;

import org.jspecify.annotations.NullMarked;
