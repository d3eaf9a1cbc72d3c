/**
 * Runs a check on Spark from its schema to its report, and does what needs the good rows:
 * assertions, hints on orphans, and the output.
 */
@NullMarked
package dev.holdfast.spark.check;

import org.jspecify.annotations.NullMarked;
