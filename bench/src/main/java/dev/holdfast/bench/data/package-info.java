/** The data of the benchmarks. A row is a function of its number, so every engine gets the same. */
@NullMarked
package dev.holdfast.bench.data;

import org.jspecify.annotations.NullMarked;
