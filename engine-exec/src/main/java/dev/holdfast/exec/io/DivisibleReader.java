package dev.holdfast.exec.io;

import org.jspecify.annotations.Nullable;

/**
 * The reader of a file whose parts can be read apart, by several processes. Each of its methods is
 * for a reader that has given no rows yet, unless it says otherwise.
 */
public interface DivisibleReader extends RowReader {
    /**
     * Finds the part that lies about between two bytes of the file. It may have to guess where its
     * first row starts. The guess was right if the part before ends there, and its line is known
     * only from the parts before. A part that cannot be read through takes all the rest.
     *
     * @param exact whether {@code from} is the end of the part before
     * @return null if this file must be read as a whole
     */
    @Nullable FilePart measure(long from, long to, boolean exact);

    /** A reader of one part, for {@link #readAll}. It takes this one's place. */
    DivisibleReader part(FilePart part);

    /**
     * After {@link #readAll}, what another reader of the same rows needs for a {@link #rereader}.
     */
    byte[] landmarks();

    Rereader rereader(byte[] landmarks);
}
