package dev.holdfast.core.page;

import dev.holdfast.core.codec.ByteWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One checkpoint on its way to the data file. Each structure, under its latch, describes itself to
 * {@link #out} and names its pages. The pages are written afterwards, while work goes on.
 */
public final class CheckpointWriter {
    private final PageCache cache;
    private final ByteWriter out = new ByteWriter();
    private final List<Page> pages = new ArrayList<>();
    private final List<Extent> extents = new ArrayList<>();

    /** The extents that no earlier checkpoint names. */
    private final List<Extent> fresh = new ArrayList<>();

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
        extents.add(name(page.freeze()));
    }

    /** Writes the pages and their manifest, unsynced, and returns the root that names them. */
    public Root write(long generation, long seed) {
        // From the end, so as not to queue behind the background, which works from the start.
        for (int i = extents.size() - 1; i >= 0; i--) {
            cache.writeBehind().writePaced(extents.get(i));
            if (!extents.get(i).written) {
                throw cache.writeFailure();
            }
        }
        byte[] manifest = new Manifest(extents, out.toBytes()).encode();
        Extent extent = name(cache.dataFile().allocate(manifest.length));
        // It is retired from the start: the next checkpoint supersedes it.
        cache.dataFile().release(extent);
        cache.dataFile().write(extent, manifest);
        return new Root(generation, seed, extent);
    }

    /** Frees the space that only older checkpoints needed. The new root must be durable. */
    public void freeOlderSpace() {
        cache.dataFile().recycle(serial);
    }

    /**
     * Gives back the space of a checkpoint whose root will never be written, so that failures do
     * not fill the disk.
     */
    public void abandon() {
        cache.dataFile().forget(fresh);
    }

    /**
     * Moves the pages that lie last in the file into gaps before them. The next checkpoint frees
     * their old places.
     *
     * @return whether any page moved
     */
    public boolean movePagesForward(Runnable betweenPages) {
        List<Integer> order = new ArrayList<>(IntStream.range(0, pages.size()).boxed().toList());
        order.sort(Comparator.comparingLong(i -> -extents.get(i).offset));
        boolean moved = false;
        for (int i : order) {
            betweenPages.run();
            try (Latch held = pages.get(i).latch.hold()) {
                moved |= pages.get(i).moveForward();
            }
        }
        return moved;
    }

    private Extent name(Extent extent) {
        if (extent.namedBy == 0) {
            fresh.add(extent);
        }
        extent.namedBy = serial;
        return extent;
    }
}
