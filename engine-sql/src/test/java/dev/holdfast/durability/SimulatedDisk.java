package dev.holdfast.durability;

import dev.holdfast.core.file.Directory;
import dev.holdfast.core.file.StoreFile;
import dev.holdfast.core.store.Store;
import dev.holdfast.sql.session.SqlDatabase;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A directory in memory that records every change, so that {@link PowerCut} can end its history
 * anywhere, and that can fail any call.
 */
final class SimulatedDisk implements Directory {
    static final String FULL = "No space left on device";
    static final String BROKEN = "Input/output error";

    private static final AtomicInteger DISKS = new AtomicInteger();

    /** Sees each call before it is made. */
    interface Fault {
        /** {@code file} is empty for a call on the directory. */
        void before(String call, String file) throws IOException;
    }

    private final String location = "disk-" + DISKS.incrementAndGet();
    private final List<DiskEvent> history = new ArrayList<>();
    private final Map<String, Integer> names = new TreeMap<>();
    private final Map<Integer, FileImage> files = new HashMap<>();
    private volatile Fault fault = (call, file) -> {};
    private int openFiles;

    SimulatedDisk() {}

    /**
     * The disk of a process that was killed after these events. What it had not synced is still at
     * risk.
     */
    SimulatedDisk(List<DiskEvent> events) {
        events.forEach(this::record);
    }

    void inject(Fault injected) {
        fault = injected;
    }

    void mend() {
        inject((call, file) -> {});
    }

    synchronized List<DiskEvent> history() {
        return List.copyOf(history);
    }

    synchronized int position() {
        return history.size();
    }

    synchronized long bytesWrittenSince(int position) {
        return history.stream()
                .skip(position)
                .mapToLong(
                        event ->
                                event instanceof DiskEvent.Write write
                                        ? write.bytes().remaining()
                                        : 0)
                .sum();
    }

    synchronized int openFiles() {
        return openFiles;
    }

    synchronized long bytes(String prefix) {
        return names.entrySet().stream()
                .filter(entry -> entry.getKey().startsWith(prefix))
                .mapToLong(entry -> files.get(entry.getValue()).size())
                .sum();
    }

    SqlDatabase openDatabase(long memory) {
        return new SqlDatabase(Store.open(this, memory));
    }

    @Override
    public String location() {
        return location;
    }

    @Override
    public synchronized List<String> list() throws IOException {
        fault.before("list", "");
        return List.copyOf(names.keySet());
    }

    @Override
    public synchronized StoreFile open(String name) throws IOException {
        fault.before("open", name);
        if (!names.containsKey(name)) {
            record(
                    new DiskEvent.Link(
                            name, files.keySet().stream().max(Integer::compare).orElse(0) + 1));
        }
        openFiles++;
        return new Handle(name, names.get(name));
    }

    @Override
    public StoreFile openLocked(String name) throws IOException {
        return open(name);
    }

    @Override
    public synchronized void delete(String name) throws IOException {
        fault.before("delete", name);
        record(new DiskEvent.Link(name, -1));
    }

    @Override
    public void sync() throws IOException {
        fault.before("sync", "");
        record(new DiskEvent.SyncDirectory());
    }

    private synchronized void record(DiskEvent event) {
        history.add(event);
        if (event instanceof DiskEvent.Link link && link.file() < 0) {
            names.remove(link.name());
        } else if (event instanceof DiskEvent.Link link) {
            names.put(link.name(), link.file());
            files.put(link.file(), new FileImage());
        } else if (event instanceof DiskEvent.Write write) {
            files.get(write.file()).apply(write);
        } else if (event instanceof DiskEvent.Truncate truncate) {
            files.get(truncate.file()).apply(truncate);
        }
    }

    private synchronized void copyOut(int file, int offset, ByteBuffer into) {
        ByteBuffer all = files.get(file).view();
        if (offset < all.remaining()) {
            into.put(all.slice(offset, Math.min(into.remaining(), all.remaining() - offset)));
        }
    }

    private synchronized int sizeOf(int file) {
        return files.get(file).size();
    }

    private synchronized void closed() {
        openFiles--;
    }

    private final class Handle implements StoreFile {
        private final String name;
        private final int file;

        Handle(String name, int file) {
            this.name = name;
            this.file = file;
        }

        @Override
        public String location() {
            return location + "/" + name;
        }

        @Override
        public long size() throws IOException {
            fault.before("size", name);
            return sizeOf(file);
        }

        @Override
        public void read(long offset, ByteBuffer into) throws IOException {
            fault.before("read", name);
            copyOut(file, (int) offset, into);
        }

        /** A write that fails leaves half of its bytes, or at an odd length all of them. */
        @Override
        public void write(long offset, ByteBuffer from) throws IOException {
            ByteBuffer copy = ByteBuffer.allocate(from.remaining()).put(from).flip();
            try {
                fault.before("write", name);
            } catch (IOException | OutOfMemoryError e) {
                copy.limit(copy.limit() % 2 == 0 ? copy.limit() / 2 : copy.limit());
                throw e;
            } finally {
                record(new DiskEvent.Write(file, (int) offset, copy));
            }
        }

        @Override
        public void truncate(long size) throws IOException {
            fault.before("truncate", name);
            if (size < sizeOf(file)) {
                record(new DiskEvent.Truncate(file, (int) size));
            }
        }

        @Override
        public void sync() throws IOException {
            boolean failed = true;
            try {
                fault.before("sync", name);
                failed = false;
            } finally {
                record(new DiskEvent.Sync(file, name, failed));
            }
        }

        @Override
        public void close() throws IOException {
            closed();
            fault.before("close", name);
        }
    }
}
