/**
 * Writes Parquet, in the plainest form that other programs read: PLAIN values in version 1 pages,
 * with Snappy and checksums.
 */
@NullMarked
package dev.holdfast.exec.io.parquet.write;

import org.jspecify.annotations.NullMarked;
