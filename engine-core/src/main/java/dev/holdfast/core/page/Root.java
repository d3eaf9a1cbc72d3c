package dev.holdfast.core.page;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.file.StoreFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The record that makes a checkpoint the current one. The data file has two slots for it, written
 * one after the other, so that a torn write or a damaged slot leaves a whole one.
 *
 * @param generation the first log file to replay on top of the checkpoint
 * @param seed the database's hash seed
 */
public record Root(long generation, long seed, Extent manifest) {
    public static final int SLOTS = 2;
    private static final int BYTES = 32;

    public void writeTo(StoreFile file, int slot) throws IOException {
        ByteWriter out = new ByteWriter();
        out.writeLong(generation);
        out.writeLong(seed);
        manifest.writeTo(out);
        out.writeInt(checksum(out.toBytes()));
        file.write(offset(slot), ByteBuffer.wrap(out.toBytes()));
    }

    /** The root in a slot, or null if it is not whole. */
    public static @Nullable Root readFrom(StoreFile file, int slot) throws IOException {
        byte[] bytes = new byte[BYTES + Integer.BYTES];
        file.read(offset(slot), ByteBuffer.wrap(bytes));
        ByteReader in = new ByteReader(bytes);
        Root root = new Root(in.readLong(), in.readLong(), Extent.readFrom(in));
        return in.readInt() == checksum(bytes) ? root : null;
    }

    public static long offset(int slot) {
        return (slot + 1L) * FreeSpace.ALIGNMENT;
    }

    private static int checksum(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, BYTES);
        return (int) crc.getValue();
    }
}
