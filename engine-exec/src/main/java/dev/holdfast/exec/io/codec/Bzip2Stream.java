package dev.holdfast.exec.io.codec;

import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;

/** Unpacks bzip2 streams up to the very end of its input. No other class needs the library. */
final class Bzip2Stream extends UnpackingStream {
    private InputStream current;

    private Bzip2Stream(PackedInput packed) throws IOException {
        super(packed);
        this.current = nextStream();
    }

    static InputStream open(InputStream in) throws IOException {
        return new Bzip2Stream(new PackedInput(in, "bzip2"));
    }

    @Override
    int unpack(byte[] into, int offset, int length) throws IOException {
        try {
            int count = current.read(into, offset, length);
            while (count < 0 && packed.hasMore()) {
                current = nextStream();
                count = current.read(into, offset, length);
            }
            return count;
        } catch (IOException | RuntimeException e) {
            throw packed.explain(e, "is damaged");
        }
    }

    /** The library takes one byte at a time, and so none beyond the end of its stream. */
    private InputStream nextStream() throws IOException {
        if (packed.hasMore() && packed.buffer[packed.position] != 'B') {
            throw packed.followedByOtherBytes();
        }
        try {
            return new BZip2CompressorInputStream(packed);
        } catch (IOException | RuntimeException e) {
            throw packed.explain(e, "is damaged");
        }
    }
}
