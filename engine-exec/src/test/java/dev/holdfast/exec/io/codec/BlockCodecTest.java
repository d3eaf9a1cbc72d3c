package dev.holdfast.exec.io.codec;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BlockCodecTest {
    private static final List<BlockCodec> CODECS =
            List.of(
                    BlockCodec.snappy(),
                    BlockCodec.zstd(),
                    BlockCodec.gzip(),
                    BlockCodec.lz4Raw(),
                    BlockCodec.lz4Frame());

    private static byte[] sample(int size) {
        Random random = new Random(size);
        byte[] data = new byte[size];
        for (int i = 0; i < size / 2; i++) {
            data[i] = (byte) random.nextInt(4);
        }
        return data;
    }

    @Test
    void whatIsCompressedComesBack() throws IOException {
        for (BlockCodec codec : CODECS) {
            for (int size : new int[] {0, 1, 13, 200_000}) {
                byte[] packed = codec.compress(sample(size), 0, size);
                assertArrayEquals(
                        sample(size), codec.decompress(packed, 0, packed.length, size, size));
            }
        }
    }

    @Test
    void aZstdBlockMayStateAnyWindow() throws IOException {
        // The frame states 128 MB, as a stream at level 22 does. Its compressed block holds the
        // literals "abc".
        byte[] packed = HexFormat.of().parseHex("28b52ffd" + "0088" + "2d0000" + "1861626300");
        assertArrayEquals(
                new byte[] {'a', 'b', 'c'},
                BlockCodec.zstd().decompress(packed, 0, packed.length, 3, 3));
    }

    @Test
    void aWrongSizeIsRefused() {
        for (BlockCodec codec : CODECS) {
            byte[] packed = codec.compress(sample(1000), 0, 1000);
            for (long size : new long[] {-1, 0, 999, 1001, Integer.MAX_VALUE, Long.MAX_VALUE}) {
                assertThrows(
                        IOException.class,
                        () -> codec.decompress(packed, 0, packed.length, size, Integer.MAX_VALUE));
            }
            assertThrows(
                    IOException.class, () -> codec.decompress(packed, 0, packed.length, 1000, 999));
        }
    }

    @Test
    void everyCutIsRefused() {
        for (BlockCodec codec : CODECS) {
            byte[] packed = codec.compress(sample(1000), 0, 1000);
            for (int length = 0; length < packed.length; length++) {
                int cut = length;
                assertThrows(IOException.class, () -> codec.decompress(packed, 0, cut, 1000, 1000));
            }
        }
    }
}
