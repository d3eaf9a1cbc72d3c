/**
 * The input of a check as splits, one for each task: a part of a large file, a run of small files,
 * a partition of a DataFrame, or the rows that the schema has stored. A split gives the same rows,
 * on the same lines, each time that it is read.
 */
@NullMarked
package dev.holdfast.spark.input;

import org.jspecify.annotations.NullMarked;
