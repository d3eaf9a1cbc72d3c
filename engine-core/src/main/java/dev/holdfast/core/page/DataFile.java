package dev.holdfast.core.page;

import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.file.StoreFile;
import dev.holdfast.core.memory.BufferPool;
import dev.holdfast.core.memory.Memory;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Reads and writes checksummed extents, and knows which space the checkpoints still need. */
public final class DataFile {
    /** The header and the two roots come first, each in a disk block of its own. */
    public static final int FIRST_EXTENT = 3 * FreeSpace.ALIGNMENT;

    /** Checkpoints are numbered from the one that was opened. */
    static final long SERIAL_AT_OPEN = 1;

    private static final int TRANSFER_BYTES = 256 << 10;

    private final StoreFile file;
    private final ArrayDeque<ByteBuffer> transferBuffers = new ArrayDeque<>();
    private final List<Long> pinnedSerials = new ArrayList<>();
    private long serial = SERIAL_AT_OPEN;
    private long durableSerial = SERIAL_AT_OPEN;
    private List<Extent> usedAtOpen = List.of();

    /** Worked out on first use, so that opening a large database sorts nothing. */
    private @Nullable FreeSpace space;

    /** Extents that are replaced, but which a checkpoint names. */
    private List<Extent> retired = new ArrayList<>();

    /** Fills or empties the transfer buffer with the bytes of an extent from {@code done} on. */
    private interface Piece {
        void transfer(ByteBuffer buffer, int done);
    }

    public DataFile(StoreFile file) {
        this.file = file;
    }

    synchronized void startWith(List<Extent> pages, Extent manifest) {
        List<Extent> used = new ArrayList<>(pages);
        used.add(manifest);
        usedAtOpen = used;
        space = null;
        retired = new ArrayList<>(List.of(manifest));
    }

    synchronized Extent allocate(int length) {
        return space().allocate(length);
    }

    /** A place for a copy of {@code extent} nearer to the start of the file, if there is one. */
    synchronized @Nullable Extent allocateBefore(Extent extent) {
        return space().allocateBefore(extent.offset, extent.length);
    }

    synchronized void release(Extent extent) {
        if (extent.namedBy != 0) {
            retired.add(extent);
        } else {
            space().release(extent);
        }
    }

    synchronized long nextSerial() {
        return ++serial;
    }

    /** Keeps the space of the durable checkpoint until {@link #unpin}. */
    synchronized long pin() {
        pinnedSerials.add(durableSerial);
        return durableSerial;
    }

    synchronized void unpin(long pinned) {
        pinnedSerials.remove(Long.valueOf(pinned));
    }

    /**
     * Frees the space that only checkpoints before {@code durable} needed, and gives the free end
     * of the file back.
     */
    synchronized void recycle(long durable) {
        durableSerial = durable;
        long oldestNeeded = pinnedSerials.isEmpty() ? durable : pinnedSerials.get(0);
        List<Extent> kept = new ArrayList<>();
        List<Extent> needless = new ArrayList<>();
        retired.forEach(extent -> (extent.namedBy < oldestNeeded ? needless : kept).add(extent));
        // In this order, running out of heap can lose space but never free it twice.
        retired = kept;
        needless.forEach(space()::release);
        trim();
    }

    /** Declares that no checkpoint names these extents after all. */
    synchronized void forget(List<Extent> extents) {
        extents.forEach(extent -> extent.namedBy = 0);
        recycle(durableSerial);
    }

    void write(Extent extent, long address) {
        write(
                extent,
                (buffer, done) ->
                        Memory.copy(address + done, Memory.addressOf(buffer), buffer.limit()));
    }

    void write(Extent extent, byte[] bytes) {
        write(extent, (buffer, done) -> buffer.put(0, bytes, done, buffer.limit()));
    }

    void read(Extent extent, long address) {
        read(
                extent,
                (buffer, done) ->
                        Memory.copy(Memory.addressOf(buffer), address + done, buffer.limit()));
    }

    byte[] read(Extent extent) {
        byte[] bytes = new byte[extent.length];
        read(extent, (buffer, done) -> buffer.get(0, bytes, done, buffer.limit()));
        return bytes;
    }

    void sync() {
        try {
            file.sync();
        } catch (IOException e) {
            throw FileErrors.failed("sync", file.location(), e);
        }
    }

    void verify(Extent extent) {
        read(extent, (buffer, done) -> {});
    }

    void copy(Extent from, DataFile target, Extent to) {
        read(from, (buffer, done) -> target.put(to.offset + done, buffer));
        to.checksum = from.checksum;
        to.written = true;
    }

    private void write(Extent extent, Piece source) {
        ByteBuffer buffer = takeBuffer();
        try {
            CRC32C crc = new CRC32C();
            for (int done = 0; done < extent.length; done += TRANSFER_BYTES) {
                source.transfer(
                        buffer.clear().limit(Math.min(TRANSFER_BYTES, extent.length - done)), done);
                crc.update(buffer);
                put(extent.offset + done, buffer);
            }
            extent.checksum = (int) crc.getValue();
            extent.written = true;
        } finally {
            giveBuffer(buffer);
        }
    }

    private void put(long offset, ByteBuffer buffer) {
        try {
            file.write(offset, buffer.rewind());
        } catch (IOException e) {
            throw FileErrors.failed("write to", file.location(), e);
        }
    }

    private void read(Extent extent, Piece target) {
        ByteBuffer buffer = takeBuffer();
        try {
            CRC32C crc = new CRC32C();
            for (int done = 0; done < extent.length; done += TRANSFER_BYTES) {
                file.read(
                        extent.offset + done,
                        buffer.clear().limit(Math.min(TRANSFER_BYTES, extent.length - done)));
                if (buffer.hasRemaining()) {
                    throw FileErrors.damaged("page", file, extent.offset)
                            .withDetail("The file ends inside the page.");
                }
                crc.update(buffer.flip());
                target.transfer(buffer, done);
            }
            if ((int) crc.getValue() != extent.checksum) {
                throw FileErrors.damaged("page", file, extent.offset);
            }
        } catch (IOException e) {
            throw FileErrors.failed("read", file.location(), e);
        } finally {
            giveBuffer(buffer);
        }
    }

    private synchronized FreeSpace space() {
        if (space == null) {
            space = new FreeSpace(FIRST_EXTENT, usedAtOpen);
            usedAtOpen = List.of();
        }
        return space;
    }

    private void trim() {
        try {
            file.truncate(space().end());
        } catch (IOException ignored) {
            // The file only stays longer than it need be, until the next checkpoint.
        }
    }

    private synchronized ByteBuffer takeBuffer() {
        try {
            return transferBuffers.isEmpty()
                    ? ByteBuffer.allocateDirect(TRANSFER_BYTES)
                    : transferBuffers.pop();
        } catch (OutOfMemoryError e) {
            throw BufferPool.exhausted(e);
        }
    }

    private synchronized void giveBuffer(ByteBuffer buffer) {
        transferBuffers.push(buffer);
    }
}
