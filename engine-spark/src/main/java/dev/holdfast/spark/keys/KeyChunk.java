package dev.holdfast.spark.keys;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.exec.load.partition.PackedKeys;
import dev.holdfast.spark.input.Landmarks;
import dev.holdfast.spark.shuffle.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * The keys of a run of a split's rows. Its lines count from {@link #linesBefore}, so that they are
 * small. A split's last chunk also has what came of reading the split.
 */
final class KeyChunk {
    private static final int HEAD = 0;
    private static final int LINES = 1;
    private static final int CONTESTED = 2;
    private static final int OUTCOME = 3;
    private static final int LANDMARKS = 4;
    private static final int FIRST_BLOCK = 5;

    final int table;
    final int linesBefore;
    private final int[] blocks;
    private final byte[][] parts;

    KeyChunk(byte[][] parts) {
        ByteReader head = new ByteReader(parts[HEAD]);
        this.parts = parts;
        this.table = head.readInt();
        this.linesBefore = head.readInt();
        this.blocks = head.readInts();
    }

    /**
     * Names the block with one entry for each hash of a unique key. The exact keys go by the OID of
     * their rule.
     */
    static int hashesOf(int indexOid) {
        return -indexOid;
    }

    /** The last two are empty unless it is its split's last. */
    static byte[][] pack(
            int table,
            int linesBefore,
            RoaringBitmap lines,
            RoaringBitmap contested,
            Map<Integer, byte[]> blocks,
            byte[] outcome,
            byte[] landmarks) {
        ByteWriter head = new ByteWriter();
        head.writeInt(table);
        head.writeInt(linesBefore);
        head.writeInts(
                blocks.keySet().stream().mapToInt(Integer::intValue).toArray(), blocks.size());
        List<byte[]> parts =
                new ArrayList<>(
                        List.of(
                                head.toBytes(),
                                Bytes.ofLines(lines),
                                Bytes.ofLines(contested),
                                outcome,
                                landmarks));
        parts.addAll(blocks.values());
        return parts.toArray(byte[][]::new);
    }

    /** Those on which its rows start. */
    RoaringBitmap lines() {
        return Bytes.lines(parts[LINES]);
    }

    /** The rows that are bad by themselves, or share a hash within the chunk. */
    RoaringBitmap contested() {
        return Bytes.lines(parts[CONTESTED]);
    }

    byte[] outcome() {
        return parts[OUTCOME];
    }

    Landmarks landmarks() {
        return Bytes.object(parts[LANDMARKS], Landmarks.class);
    }

    /** Null if it has no such keys. */
    @Nullable PackedKeys keys(int block) {
        for (int i = 0; i < blocks.length; i++) {
            if (blocks[i] == block) {
                return new PackedKeys(parts[FIRST_BLOCK + i]);
            }
        }
        return null;
    }
}
