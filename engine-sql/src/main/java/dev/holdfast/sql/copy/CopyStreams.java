package dev.holdfast.sql.copy;

import java.io.InputStream;
import java.io.OutputStream;

/** STDIN and STDOUT of a COPY. The statement leaves both open. */
public interface CopyStreams {
    /** What is copied. Unless it is {@code inRows}, it is a file such as Parquet. */
    record Shape(int columns, boolean binary, boolean inRows) {}

    /**
     * It is asked for whenever the statement is bound, and read only once the statement has its
     * locks.
     */
    InputStream input(Shape shape);

    /** It is asked for when the rows are about to be written. */
    OutputStream output(Shape shape);

    static CopyStreams of(InputStream in, OutputStream out) {
        return new CopyStreams() {
            @Override
            public InputStream input(Shape shape) {
                return in;
            }

            @Override
            public OutputStream output(Shape shape) {
                return out;
            }
        };
    }
}
