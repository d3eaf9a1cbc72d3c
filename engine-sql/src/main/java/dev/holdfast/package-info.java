/**
 * The embedded API. {@link dev.holdfast.Holdfast} opens a {@link dev.holdfast.Database}, whose
 * {@link dev.holdfast.Session}s run SQL and append Arrow batches. Apart from the JDBC driver, every
 * other package is internal.
 *
 * <p>A program implements {@link dev.holdfast.Trigger} and no other type here. Later versions may
 * add methods to the other interfaces and to {@link dev.holdfast.QueryResult}, and constants to the
 * enums.
 */
@NullMarked
package dev.holdfast;

import org.jspecify.annotations.NullMarked;
