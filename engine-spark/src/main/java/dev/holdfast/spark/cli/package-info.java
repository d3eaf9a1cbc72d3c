/** The command line that {@code spark-submit} runs. */
@NullMarked
package dev.holdfast.spark.cli;

import org.jspecify.annotations.NullMarked;
