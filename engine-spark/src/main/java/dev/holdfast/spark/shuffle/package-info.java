/**
 * How data lies in Spark and moves in it. An RDD has a partition for each split of the input, and
 * its elements are chunks: arrays of bytes, which every serializer of Spark's takes as they are. A
 * chunk never moves. Only messages about its keys do, and whoever gets several sorts them by
 * sender, so that a task which runs again computes the same.
 */
@NullMarked
package dev.holdfast.spark.shuffle;

import org.jspecify.annotations.NullMarked;
