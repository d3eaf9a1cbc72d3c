package dev.holdfast.exec.io.detect;

import dev.holdfast.exec.io.csv.Dialect;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a file starts.
 *
 * @param offset where its header is in its UTF-8 bytes, or else its first row
 * @param line the line of that place
 * @param names the header's cells, or null if it has none
 */
record Heading(Dialect dialect, int offset, long line, @Nullable List<String> names) {}
