package dev.holdfast.exec.io;

import java.io.Serializable;

/**
 * A run of a file's whole rows, between two places that only the file's format understands.
 *
 * @param end {@link #END} if it takes all the rest
 * @param lines how many lines it has, unless it takes all the rest
 */
public record FilePart(long start, long end, long firstLine, long lines) implements Serializable {
    public static final long END = Long.MAX_VALUE;

    public FilePart onLine(long line) {
        return new FilePart(start, end, line, lines);
    }
}
