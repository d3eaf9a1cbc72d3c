package dev.holdfast.spark.keys;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.load.check.KeyPacker;
import dev.holdfast.exec.load.partition.PackedKeyJudge;
import dev.holdfast.exec.load.partition.PackedKeys;
import dev.holdfast.exec.load.reject.CheckedBatch;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.spark.input.Landmarks;
import dev.holdfast.spark.input.Split;
import dev.holdfast.spark.input.SplitBatch;
import dev.holdfast.spark.input.SplitReading;
import dev.holdfast.spark.shuffle.Bytes;
import dev.holdfast.spark.shuffle.ChunkSpool;
import dev.holdfast.spark.task.CheckPlan;
import dev.holdfast.spark.task.KeyRule;
import dev.holdfast.spark.task.TaskSetup;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.roaringbitmap.RoaringBitmap;

/** The first reading of one split: it checks each row by itself, and keeps only the keys. */
final class KeyPass {
    /** What the driver learns. {@code blockBytes} has the size of each kind of keys. */
    record Outcome(int table, SplitReading reading, int chunks, Map<Integer, Long> blockBytes)
            implements Serializable {}

    private final Split split;
    private final CheckPlan plan;
    private final int chunkRows;
    private final ChunkSpool chunks = new ChunkSpool();
    private final PackedKeyJudge judge = new PackedKeyJudge();
    private final Map<Integer, Long> blockBytes = new HashMap<>();
    private final Landmarks landmarks = new Landmarks();
    private int chunkCount;

    /** These are about the chunk that is being filled. */
    private RoaringBitmap lines = new RoaringBitmap();

    private RoaringBitmap contested = new RoaringBitmap();
    private Map<Integer, byte[]> blocks = Map.of();
    private int linesBefore;
    private int rows;
    private int[] ownLines = {};

    private KeyPass(Split split, CheckPlan plan, int chunkRows) {
        this.split = split;
        this.plan = plan;
        this.chunkRows = chunkRows;
    }

    /** Returns the split's {@link KeyChunk}s, of which there is at least one. */
    static Iterator<byte[][]> run(Split split, CheckPlan plan, TaskSetup setup, int chunkRows) {
        KeyPass pass = new KeyPass(split, plan, chunkRows);
        SplitReading reading =
                SplitReading.attempt(() -> setup.run(context -> pass.read(setup, context)));
        pass.endChunk(
                Bytes.of(new Outcome(split.table(), reading, pass.chunkCount + 1, pass.blockBytes)),
                Bytes.of(pass.landmarks));
        return pass.chunks.drain();
    }

    private SplitReading read(TaskSetup setup, WriteContext context) {
        TableDef table = context.catalog().table(split.table());
        try (KeyPacker keys =
                new KeyPacker(table, plan.referencedIndexes(), plan.seed(), context)) {
            Batch unskipped = new Batch(table.width());
            SplitReading reading =
                    split.readAll(
                            setup,
                            context,
                            landmarks,
                            batch -> {
                                if (rows >= chunkRows) {
                                    pack(keys);
                                    endChunk(new byte[0], new byte[0]);
                                }
                                add(batch, keys, unskipped, context.arena());
                            });
            pack(keys);
            return reading;
        }
    }

    private void add(SplitBatch batch, KeyPacker keys, Batch unskipped, Arena arena) {
        if (rows == 0) {
            linesBefore = batch.lines()[0] - 1;
        }
        Batch values = batch.rows();
        int size = values.size();
        ownLines = ownLines.length < size ? new int[size] : ownLines;
        for (int index = 0; index < size; index++) {
            ownLines[index] = batch.lines()[index] - linesBefore;
        }
        rows += size;
        CheckedBatch checked = batch.checked();
        if (checked != null) {
            checked.bad().forEach((int index) -> contested.add(ownLines[index]));
        }
        if (checked != null && !checked.skipped().isEmpty()) {
            int[] indexes = batch.indexes(line -> true);
            size = indexes.length;
            values = unskipped.gather(values, indexes, size, arena);
            for (int i = 0; i < size; i++) {
                ownLines[i] = ownLines[indexes[i]];
            }
        }
        if (size == 0) {
            return;
        } else if (ownLines[size - 1] - ownLines[0] == size - 1) {
            lines.add((long) ownLines[0], (long) ownLines[0] + size);
        } else {
            lines.addN(ownLines, 0, size);
        }
        if (checked == null) {
            keys.addStored(values, ownLines);
        } else {
            keys.add(values, ownLines);
        }
    }

    /** A key that many of the chunk's rows share is settled here, and goes on as one entry. */
    private void pack(KeyPacker keys) {
        Map<Integer, byte[]> drained = keys.drain(contested);
        blocks = new LinkedHashMap<>();
        for (KeyRule rule : plan.table(split.table()).rules()) {
            byte[] block = drained.get(rule.oid());
            if (block != null && !rule.isReference()) {
                blocks.put(
                        KeyChunk.hashesOf(rule.oid()),
                        judge.distinctHashes(new PackedKeys(block), contested::add).bytes());
            }
            if (block != null
                    && (rule.isReference() || plan.referencedIndexes().contains(rule.oid()))) {
                blocks.put(rule.oid(), block);
            }
        }
        blocks.forEach((block, bytes) -> blockBytes.merge(block, (long) bytes.length, Long::sum));
    }

    private void endChunk(byte[] outcome, byte[] allLandmarks) {
        chunks.add(
                KeyChunk.pack(
                        split.table(),
                        linesBefore,
                        lines,
                        contested,
                        blocks,
                        outcome,
                        allLandmarks));
        chunkCount++;
        lines = new RoaringBitmap();
        contested = new RoaringBitmap();
        blocks = Map.of();
        rows = 0;
    }
}
