package dev.holdfast.exec.load.partition;

import java.util.BitSet;
import java.util.List;
import java.util.function.IntConsumer;
import org.roaringbitmap.RoaringBitmap;

/**
 * Judges as {@link PartitionJudge} does, but keys that come from several sources, each with lines
 * of its own. It serves one thread.
 */
public final class PackedKeyJudge {
    /** Hears of a row, by its source's place in a list. It may hear of one more than once. */
    public interface Rows {
        void add(int source, int line);
    }

    private static final long ABSENT = -1;

    private final FirstEntries table = new FirstEntries();

    /** Finds every row that shares its key with another, and a few that do not. */
    public void findShared(List<PackedKeys> sources, Rows shared) {
        for (int partition = 0; partition < KeyPartitions.COUNT; partition++) {
            reset(sources, partition);
            for (int source = 0; source < sources.size(); source++) {
                PackedKeys keys = sources.get(source);
                for (int entry = keys.starts[partition];
                        entry < keys.ends[partition];
                        entry = keys.after(entry)) {
                    long first = table.addIfAbsent(keys.head(entry), place(source, entry));
                    if (first != ABSENT) {
                        shared.add(sourceOf(first), sources.get(sourceOf(first)).line((int) first));
                        shared.add(source, keys.line(entry));
                    }
                }
            }
        }
    }

    /**
     * The same within one source. Returns one entry for each hash, which is all that others need.
     */
    public PackedKeys distinctHashes(PackedKeys keys, IntConsumer shared) {
        PackedKeys.Builder distinct = new PackedKeys.Builder(false, keys.bytes.length);
        for (int partition = 0; partition < KeyPartitions.COUNT; partition++) {
            table.reset(keys.mostEntries(partition));
            for (int entry = keys.starts[partition];
                    entry < keys.ends[partition];
                    entry = keys.after(entry)) {
                long first = table.addIfAbsent(keys.head(entry), entry);
                if (first == ABSENT) {
                    distinct.addHead(partition, keys.head(entry));
                } else {
                    shared.accept(keys.line((int) first));
                    shared.accept(keys.line(entry));
                }
            }
        }
        return new PackedKeys(distinct.finish());
    }

    /** Leaves out children that have the very key of an earlier one, which stands for them. */
    public PackedKeys distinctKeys(PackedKeys children) {
        PackedKeys.Builder distinct = new PackedKeys.Builder(true, children.bytes.length);
        for (int partition = 0; partition < KeyPartitions.COUNT; partition++) {
            table.reset(children.mostEntries(partition));
            for (int entry = children.starts[partition];
                    entry < children.ends[partition];
                    entry = children.after(entry)) {
                if (standIn(children, entry) == entry) {
                    distinct.add(partition, children.bytes, entry, children.after(entry));
                }
            }
        }
        return new PackedKeys(distinct.finish());
    }

    /** Some lines of the {@link #distinctKeys}, with those that they stand for. */
    public RoaringBitmap withRepeats(PackedKeys children, RoaringBitmap lines) {
        RoaringBitmap all = new RoaringBitmap();
        BitSet chosen = new BitSet();
        lines.forEach((int line) -> chosen.set(line));
        for (int partition = 0; partition < KeyPartitions.COUNT; partition++) {
            table.reset(children.mostEntries(partition));
            for (int entry = children.starts[partition];
                    entry < children.ends[partition];
                    entry = children.after(entry)) {
                if (chosen.get(children.line(standIn(children, entry)))) {
                    all.add(children.line(entry));
                }
            }
        }
        return all;
    }

    /**
     * Finds each child that has no parent with exactly its key. No two parents share a hash.
     *
     * @param alike hears of the parents that have the whole hash of such a child, and so may be its
     *     own, as 1.0 is that of 1.00
     */
    public void findUnsure(
            List<PackedKeys> parents, List<PackedKeys> children, Rows unsure, Rows alike) {
        for (int partition = 0; partition < KeyPartitions.COUNT; partition++) {
            reset(parents, partition);
            for (int source = 0; source < parents.size(); source++) {
                PackedKeys keys = parents.get(source);
                for (int entry = keys.starts[partition];
                        entry < keys.ends[partition];
                        entry = keys.after(entry)) {
                    table.addIfAbsent(keys.head(entry), place(source, entry));
                }
            }
            for (int source = 0; source < children.size(); source++) {
                findUnsure(parents, children.get(source), source, partition, unsure, alike);
            }
        }
    }

    private void findUnsure(
            List<PackedKeys> parents,
            PackedKeys keys,
            int source,
            int partition,
            Rows unsure,
            Rows alike) {
        for (int entry = keys.starts[partition];
                entry < keys.ends[partition];
                entry = keys.after(entry)) {
            long place = table.get(keys.head(entry));
            PackedKeys parent = place == ABSENT ? null : parents.get(sourceOf(place));
            if (parent == null || !keys.isSame(entry, parent, (int) place)) {
                unsure.add(source, keys.line(entry));
                if (parent != null
                        && (parent.tail((int) place) ^ keys.tail(entry)) >>> Byte.SIZE == 0) {
                    alike.add(sourceOf(place), parent.line((int) place));
                }
            }
        }
    }

    /** The first entry with the same hash if it has the same key, and else this one. */
    private int standIn(PackedKeys keys, int entry) {
        long first = table.addIfAbsent(keys.head(entry), entry);
        return first != ABSENT && keys.isSame(entry, keys, (int) first) ? (int) first : entry;
    }

    private void reset(List<PackedKeys> sources, int partition) {
        long entries = 0;
        for (PackedKeys keys : sources) {
            entries += keys.mostEntries(partition);
        }
        table.reset(entries);
    }

    private static long place(int source, int entry) {
        return (long) source << Integer.SIZE | entry;
    }

    private static int sourceOf(long place) {
        return (int) (place >>> Integer.SIZE);
    }

    /** For each hash, the place of the first entry with it. */
    private static final class FirstEntries extends HashSlots {
        private static final int WIDTH = 2;

        FirstEntries() {
            super(WIDTH);
        }

        long get(long head) {
            int slot = find(head);
            return slots[slot] == 0 ? ABSENT : slots[slot + 1];
        }

        /** Returns what {@link #get} gave before. */
        long addIfAbsent(long head, long place) {
            int slot = find(head);
            if (slots[slot] != 0) {
                return slots[slot + 1];
            }
            slots[slot] = head;
            slots[slot + 1] = place;
            if (--room == 0) {
                grow();
            }
            return ABSENT;
        }

        private int find(long head) {
            int hash = KeyPartitions.hashOf(head);
            int slot = hash * WIDTH & mask;
            while (slots[slot] != 0 && KeyPartitions.hashOf(slots[slot]) != hash) {
                slot = (slot + WIDTH) & mask;
            }
            return slot;
        }
    }
}
