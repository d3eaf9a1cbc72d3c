package dev.holdfast.exec.io;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.IntConsumer;

/** Tells how many bytes each bulk read takes. */
final class MeteredStream extends FilterInputStream {
    private final IntConsumer progress;

    MeteredStream(InputStream in, IntConsumer progress) {
        super(in);
        this.progress = progress;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        int count = in.read(into, offset, length);
        progress.accept(Math.max(0, count));
        return count;
    }

    /** Never 0, so that gzip always looks for a further member, in a pipe too. */
    @Override
    public int available() {
        return 1;
    }
}
