package dev.holdfast.core.page;

import dev.holdfast.core.codec.ByteReader;
import java.util.Iterator;

/** Reads a checkpoint's manifest. No page is read until it is used. */
public final class CheckpointReader {
    private final PageCache cache;
    private final Iterator<Extent> extents;
    private final ByteReader in;

    public CheckpointReader(PageCache cache, Root root) {
        Manifest manifest = Manifest.read(cache.dataFile(), root.manifest());
        cache.dataFile().startWith(manifest.pages, root.manifest());
        this.cache = cache;
        this.extents = manifest.pages.iterator();
        this.in = new ByteReader(manifest.description);
    }

    public ByteReader in() {
        return in;
    }

    public Page page(Latch latch) {
        return new Page(cache, latch, extents.next());
    }
}
