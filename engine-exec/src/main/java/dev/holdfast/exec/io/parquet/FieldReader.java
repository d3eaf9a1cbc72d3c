package dev.holdfast.exec.io.parquet;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.io.arrow.ValueConverter;
import java.io.IOException;
import java.nio.channels.FileChannel;

/** Reads one top-level field of a file as rows of one SQL type. It serves one thread at a time. */
interface FieldReader {
    SqlType type();

    /** Turns to the start of a row group, whose chunks these are. */
    void open(FileChannel channel, Footer.RowGroup group);

    /** About how many bytes each of the next rows will take. One must remain. */
    long bytesPerRow() throws IOException;

    /** Makes {@code target} the next rows. A value that goes to {@code faults} becomes NULL. */
    void read(int rows, Vector target, ValueConverter.Faults faults) throws IOException;

    void skip(long rows) throws IOException;

    /** Refuses a chunk that holds more than the rows of its group, which have all been read. */
    void requireEnd() throws IOException;

    /** How many rows of this size to take at a time. */
    static int rowsWithin(long bytes, long bytesPerRow, long most) {
        return (int) Math.min(most, Math.max(1, bytes / Math.max(1, bytesPerRow)));
    }
}
