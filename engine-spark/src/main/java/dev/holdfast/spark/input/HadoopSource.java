package dev.holdfast.spark.input;

import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.codec.Compression;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;

/** A file in any file system that Spark can read, unpacked if it is compressed. */
record HadoopSource(Path path, String name, long size, Configuration hadoop) implements ByteSource {
    @Override
    public InputStream open() {
        try {
            return Compression.unpacked(new SeekingStream(raw(), size));
        } catch (IOException e) {
            throw FileErrors.failed("read", name, e);
        }
    }

    @Override
    public FileChannel openSeekable() throws IOException {
        try (InputStream in = raw()) {
            if (Compression.of(in.readNBytes(Compression.SIGNATURE_BYTES)) != null) {
                return ByteSource.super.openSeekable();
            }
        }
        return new ReadOnlyChannel(raw(), size);
    }

    FSDataInputStream raw() throws IOException {
        return path.getFileSystem(hadoop).open(path);
    }

    /** The streams of some stores skip by reading. */
    private static final class SeekingStream extends FilterInputStream {
        private final FSDataInputStream file;
        private final long size;

        SeekingStream(FSDataInputStream file, long size) {
            super(file);
            this.file = file;
            this.size = size;
        }

        @Override
        public long skip(long count) throws IOException {
            long skipped = Math.max(0, Math.min(count, size - file.getPos()));
            if (skipped > 0) {
                file.seek(file.getPos() + skipped);
            }
            return skipped;
        }
    }

    /** Does what the readers ask of a channel, which is to read by position. */
    private static final class ReadOnlyChannel extends FileChannel {
        private final FSDataInputStream file;
        private final long size;
        private long position;

        ReadOnlyChannel(FSDataInputStream file, long size) {
            this.file = file;
            this.size = size;
        }

        @Override
        public int read(ByteBuffer into, long from) throws IOException {
            if (from >= size) {
                return -1;
            }
            byte[] bytes = new byte[(int) Math.min(into.remaining(), size - from)];
            // Most reads follow the last, and then go on in the store's open request.
            synchronized (file) {
                file.seek(from);
                file.readFully(bytes);
            }
            into.put(bytes);
            return bytes.length;
        }

        @Override
        public int read(ByteBuffer into) throws IOException {
            int count = read(into, position);
            position += Math.max(0, count);
            return count;
        }

        @Override
        public long read(ByteBuffer[] into, int offset, int length) throws IOException {
            for (int i = offset; i < offset + length; i++) {
                if (into[i].hasRemaining()) {
                    return read(into[i]);
                }
            }
            return 0;
        }

        @Override
        public long position() {
            return position;
        }

        @Override
        public FileChannel position(long next) {
            position = next;
            return this;
        }

        @Override
        public long size() {
            return size;
        }

        @Override
        protected void implCloseChannel() throws IOException {
            file.close();
        }

        @Override
        public int write(ByteBuffer from) {
            throw new NonWritableChannelException();
        }

        @Override
        public int write(ByteBuffer from, long to) {
            throw new NonWritableChannelException();
        }

        @Override
        public long write(ByteBuffer[] from, int offset, int length) {
            throw new NonWritableChannelException();
        }

        @Override
        public FileChannel truncate(long length) {
            throw new NonWritableChannelException();
        }

        @Override
        public void force(boolean metadata) {
            throw new NonWritableChannelException();
        }

        @Override
        public long transferFrom(ReadableByteChannel from, long to, long count) {
            throw new NonWritableChannelException();
        }

        @Override
        public long transferTo(long from, long count, WritableByteChannel to) {
            throw new UnsupportedOperationException();
        }

        @Override
        public MappedByteBuffer map(MapMode mode, long from, long length) {
            throw new UnsupportedOperationException();
        }

        @Override
        public FileLock lock(long from, long length, boolean shared) {
            throw new UnsupportedOperationException();
        }

        @Override
        public FileLock tryLock(long from, long length, boolean shared) {
            throw new UnsupportedOperationException();
        }
    }
}
