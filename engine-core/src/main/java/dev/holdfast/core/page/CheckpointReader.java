package dev.holdfast.core.page;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.memory.NativeBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Reads a checkpoint's directory. No page is read until it is used. */
public final class CheckpointReader {
    private final PageCache cache;
    private final Iterator<Extent> extents;
    private final ByteReader in;

    public CheckpointReader(PageCache cache, Root root) {
        this.cache = cache;
        Extent location = root.directory();
        byte[] bytes = new byte[location.length];
        NativeBuffer buffer = cache.take(bytes.length);
        try {
            cache.dataFile().read(location, buffer.address());
            Memory.copy(buffer.address(), bytes, 0, bytes.length);
        } finally {
            cache.give(buffer);
        }
        ByteReader directory = new ByteReader(bytes);
        List<Extent> used = new ArrayList<>();
        for (int count = directory.readInt(); count > 0; count--) {
            used.add(Extent.readFrom(directory));
        }
        used.add(location);
        cache.dataFile().startWith(used);
        cache.dataFile().release(location);
        this.extents = used.iterator();
        this.in = new ByteReader(directory.readBytes());
    }

    public ByteReader in() {
        return in;
    }

    public Page page(Latch latch) {
        return new Page(cache, latch, extents.next());
    }
}
