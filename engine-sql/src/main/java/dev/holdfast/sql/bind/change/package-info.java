/** Binds the statements that change rows. */
@NullMarked
package dev.holdfast.sql.bind.change;

import org.jspecify.annotations.NullMarked;
