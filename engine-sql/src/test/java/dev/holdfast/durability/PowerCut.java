package dev.holdfast.durability;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/**
 * Works out what a disk holds when the power fails after some events: all that was synced, and any
 * part of the rest.
 */
final class PowerCut {
    private static final int SECTOR = 512;

    /** What becomes of the changes that were not synced. */
    enum Loss {
        /** None of them is stored. */
        ALL,
        /** Only the newest is stored, ahead of those before it. */
        ALL_BUT_THE_LAST,
        /** Each is stored, dropped or torn by chance, and they reach the disk in any order. */
        RANDOM
    }

    private final Map<String, Integer> names = new TreeMap<>();
    private final Map<Integer, FileImage> files = new HashMap<>();
    private final List<DiskEvent> unsynced = new ArrayList<>();

    private PowerCut() {}

    static SimulatedDisk after(List<DiskEvent> events, Loss loss, long seed) {
        PowerCut cut = new PowerCut();
        events.forEach(cut::replay);
        if (loss == Loss.RANDOM) {
            Random random = new Random(seed);
            Collections.shuffle(cut.unsynced, random);
            cut.unsynced.forEach(event -> cut.storeByChance(event, random));
        } else if (loss == Loss.ALL_BUT_THE_LAST && !cut.unsynced.isEmpty()) {
            cut.store(cut.unsynced.get(cut.unsynced.size() - 1));
        }
        return cut.disk();
    }

    private void replay(DiskEvent event) {
        if (event instanceof DiskEvent.Sync sync) {
            flush(fileOf(sync), !sync.failed());
        } else if (event instanceof DiskEvent.SyncDirectory) {
            flush(-1, true);
        } else {
            unsynced.add(event);
        }
    }

    private void flush(int file, boolean stores) {
        for (DiskEvent event : unsynced) {
            if (fileOf(event) == file && (stores || event instanceof DiskEvent.Truncate)) {
                store(event);
            }
        }
        unsynced.removeIf(event -> fileOf(event) == file);
    }

    private void store(DiskEvent event) {
        if (event instanceof DiskEvent.Link link) {
            names.compute(link.name(), (name, old) -> link.file() < 0 ? null : link.file());
        } else {
            image(fileOf(event)).apply(event);
        }
    }

    private void storeByChance(DiskEvent event, Random random) {
        int fate = random.nextInt(4);
        if (fate == 0 && event instanceof DiskEvent.Write write) {
            tear(write, random);
        } else if (fate != 1) {
            store(event);
        }
    }

    private void tear(DiskEvent.Write write, Random random) {
        for (int at = 0, end; at < write.bytes().remaining(); at = end) {
            end = Math.min(write.bytes().remaining(), at + SECTOR - (write.offset() + at) % SECTOR);
            ByteBuffer sector = write.bytes().slice(at, end - at);
            int fate = random.nextInt(4);
            if (fate == 0) {
                image(write.file()).scramble(write.offset() + at, sector, random);
            } else if (fate != 1) {
                image(write.file()).write(write.offset() + at, sector);
            }
        }
    }

    private SimulatedDisk disk() {
        List<DiskEvent> contents = new ArrayList<>();
        names.forEach(
                (name, file) -> {
                    contents.add(new DiskEvent.Link(name, file));
                    contents.add(new DiskEvent.Write(file, 0, image(file).view()));
                    contents.add(new DiskEvent.Sync(file, name, false));
                });
        contents.add(new DiskEvent.SyncDirectory());
        return new SimulatedDisk(contents);
    }

    private FileImage image(int file) {
        return files.computeIfAbsent(file, absent -> new FileImage());
    }

    /** The file whose sync stores the event, or -1 for the directory. */
    private static int fileOf(DiskEvent event) {
        if (event instanceof DiskEvent.Write write) {
            return write.file();
        } else if (event instanceof DiskEvent.Truncate truncate) {
            return truncate.file();
        }
        return event instanceof DiskEvent.Sync sync ? sync.file() : -1;
    }
}
