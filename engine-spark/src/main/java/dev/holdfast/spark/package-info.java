/**
 * The check on Apache Spark. {@link dev.holdfast.spark.SparkCheck} is its API, and the packages
 * below this one are internal.
 */
@NullMarked
package dev.holdfast.spark;

import org.jspecify.annotations.NullMarked;
