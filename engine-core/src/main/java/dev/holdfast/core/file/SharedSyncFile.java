package dev.holdfast.core.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A file that several threads sync. The system reports lost writes to one caller only, so syncs
 * take turns here, and once one has failed all later ones do.
 */
public final class SharedSyncFile implements StoreFile {
    private final StoreFile file;
    private @Nullable Throwable failure;

    public SharedSyncFile(StoreFile file) {
        this.file = file;
    }

    @Override
    public synchronized void sync() throws IOException {
        if (failure != null) {
            throw new IOException(failure.getMessage(), failure);
        }
        try {
            file.sync();
        } catch (IOException | RuntimeException | Error e) {
            failure = e;
            throw e;
        }
    }

    @Override
    public String location() {
        return file.location();
    }

    @Override
    public long size() throws IOException {
        return file.size();
    }

    @Override
    public void read(long offset, ByteBuffer into) throws IOException {
        file.read(offset, into);
    }

    @Override
    public void write(long offset, ByteBuffer from) throws IOException {
        file.write(offset, from);
    }

    @Override
    public void truncate(long size) throws IOException {
        file.truncate(size);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
