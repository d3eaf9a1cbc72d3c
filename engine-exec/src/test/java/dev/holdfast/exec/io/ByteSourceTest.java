package dev.holdfast.exec.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.VectorPool;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ByteSourceTest {
    private static final byte[] DIGITS = "0123456789".getBytes(UTF_8);

    @TempDir Path folder;

    @Test
    void aPlainFileSeeksInPlace() throws IOException {
        Path path = Files.write(folder.resolve("plain"), DIGITS);
        try (FileChannel channel = ByteSource.file(path, "plain").openSeekable()) {
            assertThat(tail(channel)).isEqualTo("789");
            // A copy would not see this.
            Files.writeString(path, "ab", StandardOpenOption.APPEND);
            assertThat(tail(channel)).isEqualTo("9ab");
        }
    }

    @Test
    void everyMemberOfAGzipFileIsUnpackedForStreamingAndForSeeking() throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        for (int member = 0; member < 2; member++) {
            try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
                out.write(DIGITS, 5 * member, 5);
            }
        }
        ByteSource source =
                ByteSource.file(
                        Files.write(folder.resolve("packed"), packed.toByteArray()), "packed");
        try (InputStream in = source.open();
                FileChannel channel = source.openSeekable()) {
            assertThat(in.readAllBytes()).isEqualTo(DIGITS);
            assertThat(channel.position()).isZero();
            assertThat(tail(channel)).isEqualTo("789");
        }
    }

    @Test
    void aStreamCanSeekButIsTakenOnlyOnce() throws IOException {
        ByteSource source = ByteSource.once(new ByteArrayInputStream(DIGITS), "standard input");
        try (FileChannel channel = source.openSeekable()) {
            assertThat(tail(channel)).isEqualTo("789");
        }
        assertThat(catchThrowableOfType(SqlException.class, source::open).state())
                .isEqualTo(SqlState.SERIALIZATION_FAILURE);
    }

    @Test
    void onlyThePassThatReadsRowsCountsAsProgress() throws IOException {
        AtomicLong inspected = new AtomicLong();
        AtomicLong loaded = new AtomicLong();
        ByteSource source =
                new FileSource(
                        Files.write(folder.resolve("plain"), DIGITS),
                        "plain",
                        inspected::addAndGet,
                        loaded::addAndGet);
        try (InputStream in = source.open()) {
            in.readAllBytes();
        }
        assertThat(loaded).hasValue(0);
        try (PageCache memory = new PageCache(null, 1 << 24);
                VectorPool pool = new VectorPool(memory);
                Arena arena = pool.arena()) {
            source.open(arena).readAllBytes();
        }
        assertThat(inspected).hasValue(DIGITS.length);
        assertThat(loaded).hasValue(DIGITS.length);
    }

    @Test
    void anErrorSaysWhichFileItIsAbout() {
        SqlException absent =
                catchThrowableOfType(
                        SqlException.class, ByteSource.file(folder.resolve("absent"), "a")::open);
        SqlException directory =
                catchThrowableOfType(SqlException.class, ByteSource.file(folder, "b")::open);
        assertThat(absent.state()).isEqualTo(SqlState.UNDEFINED_FILE);
        assertThat(absent.name()).isEqualTo("a");
        assertThat(directory.state()).isEqualTo(SqlState.WRONG_OBJECT_TYPE);
        assertThat(directory.name()).isEqualTo("b");
    }

    private static String tail(FileChannel channel) throws IOException {
        ByteBuffer last = ByteBuffer.allocate(3);
        channel.read(last, channel.size() - last.capacity());
        return new String(last.array(), UTF_8);
    }
}
