/** Binds COPY, and checks its options as PostgreSQL does. */
@NullMarked
package dev.holdfast.sql.bind.copy;

import org.jspecify.annotations.NullMarked;
