package dev.holdfast.exec.io.parquet.page;

import dev.holdfast.exec.io.codec.BlockCodec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.zip.CRC32;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.PageHeader;

/** Reads the pages of one column chunk in order, verifies their checksums and decompresses them. */
final class PageReader {
    private final FileRange in;
    private final CompressionCodec compression;
    private final Workspace workspace;

    PageReader(FileChannel channel, ColumnChunk chunk, Workspace workspace) {
        this.in = new FileRange(channel, chunk.start(), chunk.end());
        this.compression = chunk.codec();
        this.workspace = workspace;
    }

    /** The caller goes on with {@link #body} or {@link #skip}. */
    PageHeader header() throws IOException {
        PageHeader header = in.readStructure(new PageHeader(), "the header of a page");
        if (header.compressed_page_size < 0
                || header.compressed_page_size > in.remaining()
                || header.uncompressed_page_size < 0) {
            throw new MalformedParquet("a page has an impossible size");
        }
        return header;
    }

    void skip(PageHeader header) {
        in.pass(header.compressed_page_size);
    }

    /** The whole page, whose first {@code plainBytes} are never compressed. */
    PageBytes body(PageHeader header, long plainBytes, Workspace.Buffer buffer) throws IOException {
        int stored = header.compressed_page_size;
        int size = header.uncompressed_page_size;
        if (plainBytes > stored) {
            throw new MalformedParquet("the levels of a page are longer than the page");
        }
        if (compression == CompressionCodec.UNCOMPRESSED || plainBytes == stored) {
            return new PageBytes(stored(header, buffer), 0, stored);
        }
        int plain = (int) plainBytes;
        BlockCodec codec = workspace.codec(compression);
        byte[] packed = stored(header, workspace.compressed);
        try {
            codec.requirePossible(stored - plain, size - plain);
            byte[] page = buffer.reserve(size);
            System.arraycopy(packed, 0, page, 0, plain);
            if (compression != CompressionCodec.LZ4
                    || !unpackHadoop(codec, packed, stored, page, plain, size)) {
                codec.decompress(packed, plain, stored - plain, page, plain, size - plain);
            }
            return new PageBytes(page, 0, size);
        } catch (IOException e) {
            throw new MalformedParquet(String.valueOf(e.getMessage()));
        }
    }

    private byte[] stored(PageHeader header, Workspace.Buffer buffer) throws IOException {
        byte[] bytes = buffer.reserve(header.compressed_page_size);
        in.readNBytes(bytes, 0, header.compressed_page_size);
        if (header.isSetCrc()) {
            CRC32 crc = new CRC32();
            crc.update(bytes, 0, header.compressed_page_size);
            if ((int) crc.getValue() != header.crc) {
                throw new MalformedParquet("a page does not match its checksum");
            }
        }
        return bytes;
    }

    /**
     * Under the deprecated codec LZ4, Hadoop puts each block after its two sizes, and other writers
     * store one bare block. Returns false if the bytes are not Hadoop's.
     */
    private static boolean unpackHadoop(
            BlockCodec codec, byte[] bytes, int length, byte[] page, int start, int end) {
        ByteBuffer packed = ByteBuffer.wrap(bytes, start, length - start);
        int at = start;
        while (packed.remaining() >= 2 * Integer.BYTES) {
            int size = packed.getInt();
            int stored = packed.getInt();
            if (size < 0 || size > end - at || stored < 0 || stored > packed.remaining()) {
                return false;
            }
            try {
                codec.decompress(bytes, packed.position(), stored, page, at, size);
            } catch (IOException notHadoop) {
                return false;
            }
            packed.position(packed.position() + stored);
            at += size;
        }
        return at == end && !packed.hasRemaining();
    }
}
