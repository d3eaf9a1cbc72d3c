/**
 * Finds the contested rows, as the first pass of a local check does. Each task checks its rows and
 * keeps their keys. Only those keys are shuffled, each with its line.
 */
@NullMarked
package dev.holdfast.spark.keys;

import org.jspecify.annotations.NullMarked;
