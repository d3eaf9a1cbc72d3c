/**
 * The embedded API. {@link dev.holdfast.Holdfast} opens a {@link dev.holdfast.Database}, whose
 * {@link dev.holdfast.Session}s run SQL and append Arrow batches. Apart from the JDBC driver, every
 * other package is internal.
 */
@NullMarked
package dev.holdfast;

import org.jspecify.annotations.NullMarked;
