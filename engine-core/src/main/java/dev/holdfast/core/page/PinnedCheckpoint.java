package dev.holdfast.core.page;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.file.StoreFile;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * A durable checkpoint whose space is not reused until this is closed, so that it can be read while
 * work goes on.
 */
public final class PinnedCheckpoint implements AutoCloseable {
    private final DataFile file;
    private final Root root;
    private final long serial;

    /** {@code root} is the current one, and no checkpoint is under way. */
    public PinnedCheckpoint(PageCache cache, Root root) {
        this.file = cache.dataFile();
        this.root = root;
        this.serial = file.pin();
    }

    public long seed() {
        return root.seed();
    }

    /** Reads every page from the file, and reports each that is damaged. */
    public void verify(Runnable betweenPages, Consumer<SqlException> problems) {
        for (Extent page : Manifest.read(file, root.manifest()).pages) {
            betweenPages.run();
            try {
                file.verify(page);
            } catch (SqlException e) {
                problems.accept(e);
            }
        }
    }

    /**
     * Writes the pages to another file, without gaps and unsynced, and returns the root that names
     * them there.
     */
    public Root copyTo(StoreFile target, long generation, Runnable betweenPages) {
        DataFile copy = new DataFile(target);
        Manifest manifest = Manifest.read(file, root.manifest());
        List<Extent> copies = new ArrayList<>();
        for (Extent page : manifest.pages) {
            betweenPages.run();
            Extent place = copy.allocate(page.length);
            file.copy(page, copy, place);
            copies.add(place);
        }
        byte[] bytes = new Manifest(copies, manifest.description).encode();
        Extent location = copy.allocate(bytes.length);
        copy.write(location, bytes);
        return new Root(generation, root.seed(), location);
    }

    @Override
    public void close() {
        file.unpin(serial);
    }
}
