package dev.holdfast.exec.query.window;

import dev.holdfast.core.vector.Vector;

/** Computes one call for the rows of a window, each once and in order. */
interface WindowFunction {
    /** Writes the results of {@code count} rows, the first of which has the index {@code from}. */
    void write(int from, int count, Vector into);
}
