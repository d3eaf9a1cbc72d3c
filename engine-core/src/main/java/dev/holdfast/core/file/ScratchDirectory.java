package dev.holdfast.core.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The directory of a database that nobody will open again, and which therefore syncs nothing. */
public record ScratchDirectory(Path path) implements Directory {
    @Override
    public String location() {
        return path.toString();
    }

    @Override
    public List<String> list() throws IOException {
        return LocalDirectory.at(path).list();
    }

    @Override
    public StoreFile open(String name) throws IOException {
        return new UnsyncedFile(new LocalFile(path.resolve(name)));
    }

    /** No other database has this directory, so there is nobody to lock out. */
    @Override
    public StoreFile openLocked(String name) throws IOException {
        return open(name);
    }

    @Override
    public void delete(String name) throws IOException {
        Files.deleteIfExists(path.resolve(name));
    }

    @Override
    public void sync() {}

    private record UnsyncedFile(StoreFile file) implements StoreFile {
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
        public void sync() {}

        @Override
        public void close() throws IOException {
            file.close();
        }
    }
}
