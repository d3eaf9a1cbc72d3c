/**
 * What a load reads, whatever its format: batches of values, the line of each row, and the faults
 * found in reading.
 */
@NullMarked
package dev.holdfast.exec.io;

import org.jspecify.annotations.NullMarked;
