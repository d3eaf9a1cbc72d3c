package dev.holdfast.exec.io.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CompressionTest {
    private static byte[] unpack(byte[] packed) throws IOException {
        try (InputStream in = Compression.unpacked(new ByteArrayInputStream(packed))) {
            return in.readAllBytes();
        }
    }

    private static byte[] pack(Compression kind, byte[] data) throws IOException {
        if (kind != Compression.BZIP2) {
            return (kind == Compression.GZIP ? BlockCodec.gzip() : BlockCodec.zstd())
                    .compress(data, 0, data.length);
        }
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new BZip2CompressorOutputStream(packed, 1)) {
            out.write(data);
        }
        return packed.toByteArray();
    }

    private static byte[] join(byte[] first, byte[] second) {
        return ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
    }

    private static byte[] digits(int count) {
        Random random = new Random(count);
        byte[] data = new byte[count];
        for (int i = 0; i < count; i++) {
            data[i] = (byte) ('0' + random.nextInt(10));
        }
        return data;
    }

    @ParameterizedTest
    @EnumSource(names = {"GZIP", "ZSTD", "BZIP2"})
    void joinedStreamsAreReadInTurn(Compression kind) throws IOException {
        for (int size : new int[] {0, 1, 1 << 13, 300_000}) {
            byte[] data = digits(size);
            assertThat(unpack(join(pack(kind, data), pack(kind, data))))
                    .isEqualTo(join(data, data));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"GZIP", "ZSTD", "BZIP2"})
    void aLaterStreamThatIsCutOrDamagedIsNeverLeftOut(Compression kind) throws IOException {
        byte[] one = pack(kind, digits(100));
        byte[] both = join(one, one);
        for (int at = one.length; at < both.length; at++) {
            byte[] cut = Arrays.copyOf(both, Math.max(at, one.length + 1));
            assertThatIOException()
                    .isThrownBy(() -> unpack(cut))
                    .withMessageContaining("cut short");
            byte[] damaged = both.clone();
            damaged[at] ^= 0x11;
            try {
                // Some bits, such as those of gzip's time, say nothing about the data.
                assertThat(unpack(damaged)).isEqualTo(join(digits(100), digits(100)));
            } catch (IOException e) {
                assertThat(e).hasMessageContaining(kind.name().toLowerCase(Locale.ROOT));
            }
        }
        for (byte[] tail : List.of(new byte[8], digits(8))) {
            assertThatIOException()
                    .isThrownBy(() -> unpack(join(one, tail)))
                    .withMessageContaining("followed by other bytes");
        }
    }

    @Test
    void skippableZstdFramesArePassedOver() throws IOException {
        byte[] skippable = {0x5E, 0x2A, 0x4D, 0x18, 2, 0, 0, 0, 7, 7};
        assertThat(unpack(join(skippable, join(pack(Compression.ZSTD, digits(9)), skippable))))
                .isEqualTo(digits(9));
    }

    @Test
    void aSmallFileCannotUnpackWithoutEnd() throws IOException {
        ByteBuffer bomb =
                ByteBuffer.allocate(40_006)
                        .put(new byte[] {0x28, (byte) 0xB5, 0x2F, (byte) 0xFD, 0, 0x38});
        while (bomb.hasRemaining()) {
            bomb.put(new byte[] {2, 0, 0x10, '\n'});
        }
        try (InputStream in = Compression.unpacked(new ByteArrayInputStream(bomb.array()))) {
            assertThatIOException()
                    .isThrownBy(() -> in.transferTo(OutputStream.nullOutputStream()))
                    .withMessageContaining("more than the limit");
        }
    }

    @Test
    void textThatStartsLikeBzip2StaysText() throws IOException {
        byte[] text = "BZh9,name\n".getBytes(StandardCharsets.US_ASCII);
        assertThat(unpack(text)).isEqualTo(text);
    }

    @Test
    void bzip2NamesItsLibraryWhenThatIsAbsent() throws Exception {
        URL[] ours = {Compression.class.getProtectionDomain().getCodeSource().getLocation()};
        try (URLClassLoader bare = new URLClassLoader(ours, ClassLoader.getPlatformClassLoader())) {
            Method unpacked =
                    bare.loadClass(Compression.class.getName())
                            .getMethod("unpacked", InputStream.class);
            // No library at all is needed for gzip.
            assertThat(
                            (InputStream)
                                    unpacked.invoke(
                                            null,
                                            new ByteArrayInputStream(
                                                    pack(Compression.GZIP, digits(9)))))
                    .hasBinaryContent(digits(9));
            InputStream packed = new ByteArrayInputStream(pack(Compression.BZIP2, digits(9)));
            assertThatThrownBy(() -> unpacked.invoke(null, packed))
                    .cause()
                    .isInstanceOf(IOException.class)
                    .hasMessageContaining("commons-compress");
        }
    }
}
