/**
 * What a load reads, whatever its format: sources of bytes, the interface of a format, batches of
 * values, the line of each row, and the faults found in reading.
 */
@NullMarked
package dev.holdfast.exec.io;

import org.jspecify.annotations.NullMarked;
