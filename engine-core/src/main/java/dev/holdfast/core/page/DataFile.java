package dev.holdfast.core.page;

import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.file.StoreFile;
import dev.holdfast.core.memory.Memory;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/** Reads and writes checksummed extents, and knows which space the last checkpoint still needs. */
public final class DataFile {
    /** The header and the two roots come first, each in a disk block of its own. */
    public static final int FIRST_EXTENT = 3 * FreeSpace.ALIGNMENT;

    /** Checkpoints are numbered from the one that was opened. */
    static final long SERIAL_AT_OPEN = 1;

    private static final int TRANSFER_BYTES = 256 << 10;

    private final StoreFile file;
    private final ArrayDeque<ByteBuffer> transferBuffers = new ArrayDeque<>();
    private long serial = SERIAL_AT_OPEN;
    private FreeSpace space = new FreeSpace(FIRST_EXTENT, List.of());

    /** Extents that are replaced, but which a checkpoint names. */
    private List<Extent> retired = new ArrayList<>();

    public DataFile(StoreFile file) {
        this.file = file;
    }

    StoreFile file() {
        return file;
    }

    synchronized void startWith(List<Extent> used) {
        space = new FreeSpace(FIRST_EXTENT, used);
    }

    synchronized Extent allocate(int length) {
        return space.allocate(length);
    }

    synchronized void release(Extent extent) {
        if (extent.namedBy != 0) {
            retired.add(extent);
        } else {
            space.release(extent);
        }
    }

    synchronized long nextSerial() {
        return ++serial;
    }

    /** Frees the space that only checkpoints before {@code durable} needed. */
    synchronized void recycle(long durable) {
        List<Extent> kept = new ArrayList<>();
        for (Extent extent : retired) {
            if (extent.namedBy < durable) {
                space.release(extent);
            } else {
                kept.add(extent);
            }
        }
        retired = kept;
    }

    /** Gives the free end of the file back to the file system. */
    synchronized void trim() throws IOException {
        file.truncate(space.end());
    }

    void write(Extent extent, long address) {
        ByteBuffer transfer = takeBuffer();
        try {
            CRC32C crc = new CRC32C();
            for (int done = 0; done < extent.length; done += TRANSFER_BYTES) {
                int count = Math.min(TRANSFER_BYTES, extent.length - done);
                Memory.copy(address + done, Memory.addressOf(transfer), count);
                crc.update(transfer.clear().limit(count));
                file.write(extent.offset + done, transfer.rewind());
            }
            extent.checksum = (int) crc.getValue();
            extent.written = true;
        } catch (IOException e) {
            throw FileErrors.failed("write to", file.location(), e);
        } finally {
            giveBuffer(transfer);
        }
    }

    void read(Extent extent, long address) {
        ByteBuffer transfer = takeBuffer();
        try {
            CRC32C crc = new CRC32C();
            for (int done = 0; done < extent.length; done += TRANSFER_BYTES) {
                int count = Math.min(TRANSFER_BYTES, extent.length - done);
                file.read(extent.offset + done, transfer.clear().limit(count));
                if (transfer.hasRemaining()) {
                    throw FileErrors.damaged("page", file, extent.offset)
                            .withDetail("The file ends inside the page.");
                }
                crc.update(transfer.flip());
                Memory.copy(Memory.addressOf(transfer), address + done, count);
            }
            if ((int) crc.getValue() != extent.checksum) {
                throw FileErrors.damaged("page", file, extent.offset);
            }
        } catch (IOException e) {
            throw FileErrors.failed("read", file.location(), e);
        } finally {
            giveBuffer(transfer);
        }
    }

    private synchronized ByteBuffer takeBuffer() {
        return transferBuffers.isEmpty()
                ? ByteBuffer.allocateDirect(TRANSFER_BYTES)
                : transferBuffers.pop();
    }

    private synchronized void giveBuffer(ByteBuffer buffer) {
        transferBuffers.push(buffer);
    }
}
