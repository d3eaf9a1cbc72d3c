package dev.holdfast.exec.io;

import java.io.IOException;

/**
 * An output stream that must be told where each row ends, as one that sends a message for each row.
 */
public interface RowFraming {
    /** All the bytes of the row have been written. */
    void endRow() throws IOException;
}
