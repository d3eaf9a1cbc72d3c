package dev.holdfast.exec.io.xlsx;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.ReadContext;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The strings that cells refer to by index. Those beyond a budget are kept in temporary files. */
final class SharedStrings implements Closeable {
    private static final long HEAP_BYTES = 16 << 20;
    private static final int BYTES_OF_AN_EMPTY_STRING = 48;

    private final List<String> onHeap = new ArrayList<>();
    private long heapBytes;
    private long count;
    private @Nullable Spill spill;

    void read(XmlPart xml, ReadContext context) throws IOException {
        if (!xml.hasRoot("sst")) {
            throw xml.damaged("it lists no strings");
        }
        while (xml.nextChild(1)) {
            if (xml.is("si")) {
                add(xml.richText());
            }
            if (count % Batch.DEFAULT_ROWS == 0) {
                context.checkInterrupts();
            }
        }
        xml.finish();
        if (spill != null) {
            spill.flush();
        }
    }

    private void add(String text) throws IOException {
        count++;
        heapBytes += BYTES_OF_AN_EMPTY_STRING + (long) Character.BYTES * text.length();
        if (heapBytes <= HEAP_BYTES) {
            onHeap.add(text);
            return;
        }
        if (spill == null) {
            spill = new Spill();
        }
        spill.add(text);
    }

    String get(String index) throws IOException {
        long at;
        try {
            at = Long.parseLong(index.strip());
        } catch (NumberFormatException e) {
            at = -1;
        }
        if (at < 0 || at >= count) {
            throw new IOException("a cell refers to a string that the workbook lacks");
        }
        return at < onHeap.size()
                ? onHeap.get((int) at)
                : Objects.requireNonNull(spill).get(at - onHeap.size());
    }

    @Override
    public void close() throws IOException {
        if (spill != null) {
            spill.close();
        }
    }

    /**
     * One file has the characters, and the other where each string starts and the last one ends.
     */
    private static final class Spill implements Closeable {
        private final FileChannel characters = temporary();
        private final FileChannel bounds = temporary();
        private final DataOutputStream charactersOut = output(characters);
        private final DataOutputStream boundsOut = output(bounds);
        private long end;

        Spill() throws IOException {
            boundsOut.writeLong(0);
        }

        void add(String text) throws IOException {
            ByteBuffer bytes = ByteBuffer.allocate(Character.BYTES * text.length());
            bytes.asCharBuffer().put(text);
            charactersOut.write(bytes.array());
            end += bytes.capacity();
            boundsOut.writeLong(end);
        }

        void flush() throws IOException {
            charactersOut.flush();
            boundsOut.flush();
        }

        String get(long index) throws IOException {
            ByteBuffer range = read(bounds, index * Long.BYTES, 2 * Long.BYTES);
            long start = range.getLong();
            return read(characters, start, (int) (range.getLong() - start))
                    .asCharBuffer()
                    .toString();
        }

        private static ByteBuffer read(FileChannel file, long position, int length)
                throws IOException {
            ByteBuffer bytes = ByteBuffer.allocate(length);
            while (bytes.hasRemaining()) {
                if (file.read(bytes, position + bytes.position()) < 0) {
                    throw new EOFException("a temporary file is cut short");
                }
            }
            return bytes.flip();
        }

        private static FileChannel temporary() throws IOException {
            return FileChannel.open(
                    Files.createTempFile("holdfast", null),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        }

        private static DataOutputStream output(FileChannel file) {
            return new DataOutputStream(
                    new BufferedOutputStream(Channels.newOutputStream(file), 1 << 16));
        }

        @Override
        public void close() throws IOException {
            try (characters) {
                bounds.close();
            }
        }
    }
}
