/** Binds COPY, and checks its options as PostgreSQL does. */
@NullMarked
package dev.holdfast.sql.copy;

import org.jspecify.annotations.NullMarked;
