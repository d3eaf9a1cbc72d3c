/** Runs the statements about views, schemas, temporary objects and tables made from queries. */
@NullMarked
package dev.holdfast.sql.bind.object;

import org.jspecify.annotations.NullMarked;
