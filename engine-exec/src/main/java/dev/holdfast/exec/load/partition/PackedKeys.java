package dev.holdfast.exec.load.partition;

import dev.holdfast.core.memory.Memory;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * The entries of {@link KeyPartitions} in one array, in which they can go to another process. After
 * a byte that says whether they are exact, each partition that has any follows, as its number in
 * one byte, its length in four, and its entries.
 */
public final class PackedKeys {
    private static final VarHandle INTS =
            MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.nativeOrder());
    private static final VarHandle LONGS =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
    private static final int SECTION_BYTES = 1 + Integer.BYTES;

    final byte[] bytes;
    final boolean exact;

    /** Where the entries of each partition lie. */
    final int[] starts = new int[KeyPartitions.COUNT];

    final int[] ends = new int[KeyPartitions.COUNT];

    public PackedKeys(byte[] bytes) {
        this.bytes = bytes;
        this.exact = bytes[0] != 0;
        for (int at = 1; at < bytes.length; ) {
            int partition = bytes[at] & 0xFF;
            starts[partition] = at + SECTION_BYTES;
            at += SECTION_BYTES + (int) INTS.get(bytes, at + 1);
            ends[partition] = at;
        }
    }

    public static byte[] pack(KeyPartitions keys) {
        long room = 0;
        for (int partition = 0; partition < KeyPartitions.COUNT; partition++) {
            room += keys.bytes(partition);
        }
        Builder packed = new Builder(keys.exact, Math.toIntExact(room));
        ByteBuffer spare = ByteBuffer.allocateDirect(keys.store.blockBytes);
        for (int partition = 0; partition < KeyPartitions.COUNT; partition++) {
            int section = partition;
            keys.visit(
                    partition,
                    spare,
                    (from, to) -> {
                        int at = packed.open(section, (int) (to - from));
                        Memory.copy(from, packed.bytes, at, (int) (to - from));
                    });
        }
        return packed.finish();
    }

    public byte[] bytes() {
        return bytes;
    }

    public boolean isEmpty() {
        return bytes.length == 1;
    }

    /** The entries of all other lines. */
    public PackedKeys without(RoaringBitmap lines) {
        if (lines.isEmpty()) {
            return this;
        }
        Builder rest = new Builder(exact, bytes.length);
        for (int partition = 0; partition < KeyPartitions.COUNT; partition++) {
            for (int entry = starts[partition]; entry < ends[partition]; entry = after(entry)) {
                if (!lines.contains(line(entry))) {
                    rest.add(partition, bytes, entry, after(entry));
                }
            }
        }
        return new PackedKeys(rest.finish());
    }

    /** Gives {@code shares} the entries of each of so many ranges of hashes, unless it has none. */
    public void divide(int count, ObjIntConsumer<byte[]> shares) {
        @Nullable Builder[] builders = new Builder[count];
        for (int partition = 0; partition < KeyPartitions.COUNT; partition++) {
            boolean whole = share(partition, 0, count) == share(partition, -1, count);
            for (int entry = starts[partition], end; entry < ends[partition]; entry = end) {
                end = whole ? ends[partition] : after(entry);
                int share = share(partition, KeyPartitions.hashOf(head(entry)), count);
                Builder builder = builders[share];
                if (builder == null) {
                    builder = new Builder(exact, bytes.length / count + bytes.length / count / 16);
                    builders[share] = builder;
                }
                builder.add(partition, bytes, entry, end);
            }
        }
        for (int share = 0; share < count; share++) {
            Builder builder = builders[share];
            if (builder != null) {
                shares.accept(builder.finish(), share);
            }
        }
    }

    long head(int entry) {
        return (long) LONGS.get(bytes, entry);
    }

    int line(int entry) {
        return (int) head(entry);
    }

    int tail(int entry) {
        return (int) INTS.get(bytes, entry + KeyPartitions.HEAD_BYTES);
    }

    int after(int entry) {
        return exact
                ? entry
                        + KeyPartitions.EXACT_BYTES
                        + KeyPartitions.wordsOf(tail(entry)) * Long.BYTES
                : entry + KeyPartitions.HEAD_BYTES;
    }

    /** No fewer than the entries of a partition. */
    int mostEntries(int partition) {
        return (ends[partition] - starts[partition])
                / (exact ? KeyPartitions.EXACT_BYTES : KeyPartitions.HEAD_BYTES);
    }

    /** Whether two exact entries, whose heads have the same hash, have the same key. */
    boolean isSame(int entry, PackedKeys other, int otherEntry) {
        int tail = tail(entry);
        return tail == other.tail(otherEntry)
                && (KeyPartitions.wordsOf(tail) == 0
                        || Arrays.equals(
                                bytes,
                                entry + KeyPartitions.EXACT_BYTES,
                                after(entry),
                                other.bytes,
                                otherEntry + KeyPartitions.EXACT_BYTES,
                                other.after(otherEntry)));
    }

    /** By the top bits of the hash, since a table's slots go by the bottom ones. */
    private static int share(int partition, int hash, int count) {
        long top = ((long) partition << 24) | (hash >>> Byte.SIZE);
        return (int) ((top * count) >>> Integer.SIZE);
    }

    /** Takes entries in the order of their partitions. */
    static final class Builder {
        private byte[] bytes;
        private int size = 1;
        private int partition = -1;
        private int section;

        Builder(boolean exact, int expectedBytes) {
            bytes = new byte[expectedBytes + 1 + KeyPartitions.COUNT * SECTION_BYTES];
            bytes[0] = (byte) (exact ? 1 : 0);
        }

        void add(int next, byte[] source, int from, int to) {
            int at = open(next, to - from);
            System.arraycopy(source, from, bytes, at, to - from);
        }

        void addHead(int next, long head) {
            int at = open(next, KeyPartitions.HEAD_BYTES);
            LONGS.set(bytes, at, head);
        }

        byte[] finish() {
            endSection();
            return size == bytes.length ? bytes : Arrays.copyOf(bytes, size);
        }

        private int open(int next, int length) {
            if (size + SECTION_BYTES + length > bytes.length) {
                bytes =
                        Arrays.copyOf(
                                bytes, Math.addExact(size + SECTION_BYTES + length, size / 2));
            }
            if (next != partition) {
                endSection();
                partition = next;
                bytes[size] = (byte) next;
                size += SECTION_BYTES;
                section = size;
            }
            size += length;
            return size - length;
        }

        private void endSection() {
            if (partition >= 0) {
                INTS.set(bytes, section - Integer.BYTES, size - section);
            }
        }
    }
}
