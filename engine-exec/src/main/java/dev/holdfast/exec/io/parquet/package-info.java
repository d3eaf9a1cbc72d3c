/**
 * Reads Parquet: the footer, the schema, logical types and nested values. Row groups are
 * independent, and memory is bounded by pages. Only {@link
 * dev.holdfast.exec.io.parquet.ParquetFormat} is loaded until a file needs the rest.
 */
@NullMarked
package dev.holdfast.exec.io.parquet;

import org.jspecify.annotations.NullMarked;
