/**
 * JMH benchmarks of the engine's kernels, each beside the least that the machine could do with the
 * same bytes. Times are per row.
 */
@NullMarked
package dev.holdfast.bench.kernels;

import org.jspecify.annotations.NullMarked;
