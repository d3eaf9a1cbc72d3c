/**
 * The pages of a Parquet column: their headers, checksums, codecs and encodings. It gives physical
 * values and levels, and knows no logical types. No length or count in a file is trusted.
 */
@NullMarked
package dev.holdfast.exec.io.parquet.page;

import org.jspecify.annotations.NullMarked;
