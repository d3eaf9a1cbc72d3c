package dev.holdfast.core.page;

import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.memory.NativeBuffer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * One checkpoint on its way to the data file. Each structure, under its latch, describes itself to
 * {@link #out} and names its pages. The pages are written afterwards, while work goes on.
 */
public final class CheckpointWriter {
    private final PageCache cache;
    private final ByteWriter out = new ByteWriter();
    private final List<Page> pages = new ArrayList<>();
    private final List<Extent> extents = new ArrayList<>();
    private final long serial;

    public CheckpointWriter(PageCache cache) {
        this.cache = cache;
        this.serial = cache.dataFile().nextSerial();
    }

    public ByteWriter out() {
        return out;
    }

    /** Each page is named once, and {@link CheckpointReader#page} yields them in the same order. */
    public void page(Page page) {
        pages.add(page);
        extents.add(page.freeze(serial));
    }

    /** Writes the pages and their directory, unsynced, and returns the root that names them. */
    public Root write(long generation, long seed) {
        ByteWriter directory = new ByteWriter();
        directory.writeInt(extents.size());
        for (int i = 0; i < pages.size(); i++) {
            try (Latch held = pages.get(i).latch.hold()) {
                pages.get(i).writeFrozen(extents.get(i));
                if (!extents.get(i).written) {
                    throw cache.writeFailure();
                }
                extents.get(i).writeTo(directory);
            }
        }
        directory.writeBytes(out.toBytes());
        byte[] bytes = directory.toBytes();
        Extent extent = cache.dataFile().allocate(bytes.length);
        // It is retired from the start: the next checkpoint supersedes it.
        extent.namedBy = serial;
        cache.dataFile().release(extent);
        NativeBuffer buffer = cache.take(bytes.length);
        try {
            Memory.copy(bytes, 0, buffer.address(), bytes.length);
            cache.dataFile().write(extent, buffer.address());
        } finally {
            cache.give(buffer);
        }
        return new Root(generation, seed, extent);
    }

    /** Frees the space that only older checkpoints needed. The new root must be durable. */
    public void succeed() {
        cache.dataFile().recycle(serial);
        try {
            cache.dataFile().trim();
        } catch (IOException e) {
            // The checkpoint stands, and the next one trims again.
            cache.noteWriteFailure(
                    FileErrors.failed("shorten", cache.dataFile().file().location(), e));
        }
    }
}
