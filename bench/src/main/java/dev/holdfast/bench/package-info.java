/**
 * The benchmarks' entry point. Every figure is a ratio to a peer or to a physical limit, within one
 * run.
 */
@NullMarked
package dev.holdfast.bench;

import org.jspecify.annotations.NullMarked;
