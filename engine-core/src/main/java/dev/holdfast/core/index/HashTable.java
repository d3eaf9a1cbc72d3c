package dev.holdfast.core.index;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.page.CheckpointReader;
import dev.holdfast.core.page.CheckpointWriter;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.page.PageCache;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A multimap from hashes to row ids, by extendible hashing: the leading bits of a hash choose a
 * segment, and a full segment splits by itself. Its entries have no intervals.
 */
public final class HashTable implements IndexStructure {
    public static final int NONE = Chains.NONE;

    /** How many first slots are loaded together; their cache lines must stay in the L1 cache. */
    private static final int STAGE = 128;

    /** A table with fewer entries stays in the CPU's cache by itself. */
    private static final int CACHED_ENTRIES = 1 << 19;

    private static final int RUN_GROUP_BITS = 8;
    private static final int LOADED_LINKS = 32;
    private static final int MAX_DEPTH = Integer.SIZE - Segment.SLOT_BITS;

    private final PageCache cache;
    private final Latch latch;
    private final Chains chains;
    private final DeletedRuns deletedRuns;
    private final boolean keysRepeat;

    /** How many rows of one hash get slots of their own before further ones are chained. */
    private final int slotsPerHash;

    /** Empty until the first row comes. */
    private Segment[] directory = {};

    private int depth;

    /** A segment that is written splits at once to this depth, while it has little to move. */
    private int expectedDepth;

    private long[] moving = {};

    /** What the staging loads found, or EMPTY where a page was not in memory. */
    private final long[] firstSlots = new long[STAGE];

    /**
     * The rows of a stage that have taken over a slot, and those that had it. They are linked when
     * the stage ends.
     */
    private final int[] newHeads = new int[STAGE];

    private final int[] oldHeads = new int[STAGE];
    private int chained;

    /**
     * A table whose keys rarely repeat has no chains for chance collisions, and so no pages for
     * them.
     */
    public HashTable(PageCache cache, Latch latch, boolean keysRepeat) {
        this.cache = cache;
        this.latch = latch;
        this.keysRepeat = keysRepeat;
        this.chains = new Chains(cache, latch);
        this.deletedRuns = new DeletedRuns(chains, latch);
        this.slotsPerHash = keysRepeat ? 1 : 4;
    }

    @Override
    public boolean prefersRuns() {
        return true;
    }

    /** Rows under few keys are best left in their order, in which their links lie. */
    @Override
    public int runGroupBits() {
        return keysRepeat && size() < CACHED_ENTRIES ? 0 : RUN_GROUP_BITS;
    }

    @Override
    public void expect(int entries) {
        long segments = (size() + (keysRepeat ? 0 : entries)) / Segment.TARGET_COUNT;
        expectedDepth = Math.min(MAX_DEPTH, Long.SIZE - Long.numberOfLeadingZeros(segments));
    }

    @Override
    public void add(IndexEntries entries, @Nullable RoaringBitmap suspects) {
        if (directory.length == 0 && entries.size > 0) {
            directory = new Segment[] {newSegment(Segment.MIN_SLOTS, 0)};
        }
        for (int from = 0; from < entries.size; from += STAGE) {
            int to = Math.min(entries.size, from + STAGE);
            // One miss has no other to overlap with.
            if (to - from > 1) {
                loadFirstSlots(entries.hashes, from, to);
            }
            chained = 0;
            try {
                addToSlots(entries.hashes, entries.rows, from, to, suspects);
            } finally {
                chains.linkAll(newHeads, oldHeads, chained);
            }
        }
    }

    @Override
    public void remove(IndexEntries entries) {
        for (int from = 0; from < entries.size && directory.length > 0; from += STAGE) {
            int to = Math.min(entries.size, from + STAGE);
            loadFirstSlots(entries.hashes, from, to);
            for (int i = from; i < to; i++) {
                latch.unpinAll();
                remove(entries.hashes[i], entries.rows[i]);
            }
        }
    }

    /** Finds the row that {@link #visit} would give first for each hash, or {@link #NONE}. */
    public void findFirst(int[] hashes, int count, int[] rows) {
        if (directory.length == 0) {
            Arrays.fill(rows, 0, count, NONE);
            return;
        }
        if (count == 1) {
            rows[0] = findFirst(hashes[0]);
            return;
        }
        for (int from = 0; from < count; from += STAGE) {
            int to = Math.min(count, from + STAGE);
            loadFirstSlots(hashes, from, to);
            findFromFirstSlots(hashes, from, to, rows);
        }
    }

    private void findFromFirstSlots(int[] hashes, int from, int to, int[] rows) {
        for (int i = from; i < to; i++) {
            long first = firstSlots[i - from];
            rows[i] =
                    first != Segment.EMPTY && Segment.hashOf(first) == hashes[i]
                            ? Segment.rowOf(first)
                            : findFirst(hashes[i]);
        }
    }

    private int findFirst(int hash) {
        latch.unpinAll();
        Segment segment = segmentOf(hash);
        long base = segment.page.read();
        int slot = hash & segment.mask;
        long entry = Segment.get(base, slot);
        while (entry != Segment.EMPTY && Segment.hashOf(entry) != hash) {
            slot = (slot + 1) & segment.mask;
            entry = Segment.get(base, slot);
        }
        return Segment.rowOf(entry);
    }

    /** Gives {@code visitor} each row with this hash, until it returns true. */
    public void visit(int hash, IntPredicate visitor) {
        visit(hash, null, visitor);
    }

    /** The same, but it may leave out any of the {@code deleted} rows. */
    public void visit(int hash, @Nullable DeletedRows deleted, IntPredicate visitor) {
        if (directory.length == 0) {
            return;
        }
        Segment segment = segmentOf(hash);
        for (int slot = hash & segment.mask; ; slot = (slot + 1) & segment.mask) {
            long entry = Segment.get(segment.page.read(), slot);
            if (entry == Segment.EMPTY) {
                return;
            }
            int row = Segment.hashOf(entry) == hash ? Segment.rowOf(entry) : NONE;
            for (int visited = 1; row != NONE; visited++) {
                latch.unpinAll();
                if (visitor.test(row)) {
                    return;
                }
                row = chains.next(row);
                if (row != NONE && deleted != null) {
                    row = deletedRuns.skip(row, visited, deleted);
                }
            }
        }
    }

    /**
     * Brings the chains that start at some {@link #findFirst first rows} into the CPU's cache, for
     * {@link #visit}. Along one chain each miss must wait for the last, but those of several
     * overlap.
     *
     * @return the end of the rows that it has dealt with
     */
    public int loadChains(int[] firstRows, int from, int to) {
        int count = Math.min(Chains.MAX_INTERLEAVED, to - from);
        int[] rows = Arrays.copyOfRange(firstRows, from, from + count);
        for (int step = 0, left = count; left > 1 && step < LOADED_LINKS; step++) {
            left = chains.advance(rows, left);
        }
        return from + count;
    }

    @Override
    public void forEachReachable(EntryVisitor visitor) {
        for (Segment segment : segments()) {
            for (int slot = 0; slot <= segment.mask; slot++) {
                long base = segment.page.read();
                long entry = Segment.get(base, slot);
                int hash = Segment.hashOf(entry);
                if (entry != Segment.EMPTY
                        && segmentOf(hash) == segment
                        && isReachable(base, hash, slot, segment.mask)) {
                    for (int row = Segment.rowOf(entry);
                            row != NONE && visitor.visit(hash, 0, 0, row);
                            row = chains.next(row)) {
                        latch.unpinAll();
                    }
                }
            }
        }
    }

    @Override
    public void writeSoon() {
        segments().forEach(segment -> segment.page.writeSoon());
        chains.writeSoon();
    }

    @Override
    public void free() {
        segments().forEach(segment -> segment.page.free());
        chains.free();
        deletedRuns.clear();
        directory = new Segment[0];
        depth = 0;
    }

    @Override
    public void save(CheckpointWriter checkpoint) {
        checkpoint.out().writeInt(directory.length);
        for (Segment segment : segments()) {
            checkpoint.page(segment.page);
            checkpoint.out().writeByte(segment.depth);
            checkpoint.out().writeInt(segment.count);
        }
        chains.save(checkpoint);
    }

    @Override
    public void restore(CheckpointReader checkpoint) {
        directory = new Segment[checkpoint.in().readInt()];
        depth = Integer.numberOfTrailingZeros(Math.max(1, directory.length));
        for (int at = 0; at < directory.length; ) {
            Segment segment =
                    new Segment(
                            checkpoint.page(latch),
                            checkpoint.in().readByte(),
                            checkpoint.in().readInt());
            Arrays.fill(directory, at, at + span(segment), segment);
            at += span(segment);
        }
        chains.restore(checkpoint);
    }

    /** A pass of independent loads lets the CPU overlap the cache misses. */
    private void loadFirstSlots(int[] hashes, int from, int to) {
        // The addresses come first, so that the loop of misses is short enough to have many in
        // flight.
        for (int i = from; i < to; i++) {
            Segment segment = segmentOf(hashes[i]);
            long base = segment.page.peek();
            firstSlots[i - from] =
                    base == 0 ? 0 : base + (long) (hashes[i] & segment.mask) * Long.BYTES;
        }
        for (int i = 0; i < to - from; i++) {
            firstSlots[i] = firstSlots[i] == 0 ? Segment.EMPTY : Memory.getLong(firstSlots[i]);
        }
    }

    private void addToSlots(
            int[] hashes, int[] rows, int from, int to, @Nullable RoaringBitmap suspects) {
        // Neighbours in a large statement's run share a segment, which then stays pinned.
        Segment pinned = null;
        long base = 0;
        for (int i = from; i < to; i++) {
            Segment segment = segmentOf(hashes[i]);
            if (segment != pinned || segment.isFull()) {
                latch.unpinAll();
                segment =
                        segment.isFull() || segment.depth < expectedDepth
                                ? withRoomFor(hashes[i])
                                : segment;
                base = segment.page.write();
                pinned = segment;
            }
            if (add(segment, base, hashes[i], rows[i]) && suspects != null) {
                suspects.add(rows[i]);
            }
        }
    }

    private Segment withRoomFor(int hash) {
        Segment segment = segmentOf(hash);
        while (segment.isFull() || segment.depth < expectedDepth) {
            grow(segment, hash);
            segment = segmentOf(hash);
        }
        return segment;
    }

    /** Returns whether the hash was there already. */
    private boolean add(Segment segment, long base, int hash, int row) {
        int sameHash = 0;
        for (int slot = hash & segment.mask; ; slot = (slot + 1) & segment.mask) {
            long entry = Segment.get(base, slot);
            if (entry == Segment.EMPTY) {
                Segment.put(base, slot, Segment.entry(hash, row));
                segment.count++;
                return sameHash > 0;
            }
            if (Segment.hashOf(entry) == hash && ++sameHash == slotsPerHash) {
                newHeads[chained] = row;
                oldHeads[chained++] = Segment.rowOf(entry);
                Segment.put(base, slot, Segment.entry(hash, row));
                return true;
            }
        }
    }

    private void remove(int hash, int row) {
        int previous = chains.previous(row);
        int next = chains.next(row);
        deletedRuns.remove(row, previous, next);
        if (previous == NONE) {
            Segment segment = segmentOf(hash);
            long base = segment.page.write();
            int slot = hash & segment.mask;
            for (;
                    Segment.get(base, slot) != Segment.entry(hash, row);
                    slot = (slot + 1) & segment.mask) {
                if (Segment.get(base, slot) == Segment.EMPTY) {
                    return;
                }
            }
            if (next == NONE) {
                segment.vacate(base, slot);
                return;
            }
            Segment.put(base, slot, Segment.entry(hash, next));
        }
        chains.link(previous, next);
        chains.clear(row);
    }

    private static boolean isReachable(long base, int hash, int slot, int mask) {
        int at = hash & mask;
        while (at != slot && Segment.get(base, at) != Segment.EMPTY) {
            at = (at + 1) & mask;
        }
        return at == slot;
    }

    /** Doubles a small segment, and splits one of full size. */
    private void grow(Segment segment, int hash) {
        int slots = segment.mask + 1;
        if (slots == Segment.MAX_SLOTS && segment.depth == MAX_DEPTH) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error("an index cannot hold more keys");
        }
        if (moving.length < slots) {
            moving = new long[slots];
        }
        int count = segment.drain(moving);
        if (slots < Segment.MAX_SLOTS) {
            long base = segment.reset(2 * slots);
            for (int i = 0; i < count; i++) {
                segment.place(base, moving[i]);
            }
            return;
        }
        Segment sibling = newSegment(slots, segment.depth + 1);
        if (segment.depth == depth) {
            doubleDirectory();
        }
        int half = span(sibling);
        int first = indexOf(hash) & -span(segment);
        Arrays.fill(directory, first + half, first + 2 * half, sibling);
        segment.depth++;
        Segment[] halves = {segment, sibling};
        long[] bases = {segment.reset(slots), sibling.page.write()};
        for (int i = 0; i < count; i++) {
            int side = (int) (moving[i] >>> (Long.SIZE - segment.depth)) & 1;
            halves[side].place(bases[side], moving[i]);
        }
    }

    private void doubleDirectory() {
        Segment[] doubled = new Segment[2 * directory.length];
        for (int i = 0; i < doubled.length; i++) {
            doubled[i] = directory[i / 2];
        }
        directory = doubled;
        depth++;
    }

    private Segment newSegment(int slots, int segmentDepth) {
        Segment segment = new Segment(cache.allocate(latch, slots * Long.BYTES), segmentDepth, 0);
        segment.reset(slots);
        return segment;
    }

    /** The number of slots in use. */
    private long size() {
        long size = 0;
        for (int at = 0; at < directory.length; at += span(directory[at])) {
            size += directory[at].count;
        }
        return size;
    }

    @Override
    public long bytes() {
        return segments().stream().mapToLong(segment -> segment.page.length()).sum()
                + chains.bytes();
    }

    private List<Segment> segments() {
        List<Segment> distinct = new ArrayList<>();
        for (int at = 0; at < directory.length; at += span(directory[at])) {
            distinct.add(directory[at]);
        }
        return distinct;
    }

    /** How many adjacent places of the directory lead to the segment. */
    private int span(Segment segment) {
        return 1 << (depth - segment.depth);
    }

    private int indexOf(int hash) {
        return (int) (Integer.toUnsignedLong(hash) >>> (Integer.SIZE - depth));
    }

    private Segment segmentOf(int hash) {
        return directory[indexOf(hash)];
    }
}
