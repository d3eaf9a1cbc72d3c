package dev.holdfast.core.table;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.page.CheckpointReader;
import dev.holdfast.core.page.CheckpointWriter;
import dev.holdfast.core.page.Latch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.roaringbitmap.RoaringBitmap;

/**
 * A table in a checkpoint. Pages are saved as they are, uncommitted writes included, together with
 * what it takes to undo those: the rows to purge and the before-images to put back.
 */
public final class TableCheckpoint {
    private TableCheckpoint() {}

    /** No transaction may become logged meanwhile. */
    public static void save(Table table, CheckpointWriter checkpoint) {
        ByteWriter out = checkpoint.out();
        try (Latch held = table.latch().hold()) {
            List<StoredColumn> columns =
                    table.columns().stream()
                            .filter(column -> column.lifetime().isDurable())
                            .toList();
            out.writeInt(columns.size());
            columns.forEach(column -> column.writeTo(out));
            List<Index> indexes =
                    table.indexes().stream().filter(index -> index.lifetime().isDurable()).toList();
            out.writeInt(indexes.size());
            for (Index index : indexes) {
                out.writeInt(index.id());
                index.key().writeTo(out);
                index.save(checkpoint);
            }
            out.writeInt(table.blocks().size());
            table.blocks().forEach(block -> saveBlock(block, columns, checkpoint));
            saveImages(table, checkpoint);
        }
    }

    /**
     * Fills an empty table with the committed state of a saved one. {@code undo} runs the steps
     * that touch pages.
     */
    public static void restore(Table table, CheckpointReader checkpoint, long seed, Executor undo) {
        ByteReader in = checkpoint.in();
        try (Latch held = table.latch().hold()) {
            for (int count = in.readInt(); count > 0; count--) {
                table.add(StoredColumn.readFrom(in));
            }
            for (int count = in.readInt(); count > 0; count--) {
                table.addIndex(in.readInt(), IndexKey.readFrom(in), seed)
                        .structure
                        .restore(checkpoint);
            }
            RoaringBitmap dead = new RoaringBitmap();
            for (int number = 0, count = in.readInt(); number < count; number++) {
                restoreBlock(table, table.ensureBlock(number), checkpoint, dead);
            }
            restoreImages(table, checkpoint, undo);
            if (!dead.isEmpty()) {
                undo.execute(() -> table.purge(dead));
            }
        }
    }

    private static void saveBlock(
            Block block, List<StoredColumn> columns, CheckpointWriter checkpoint) {
        ByteWriter out = checkpoint.out();
        out.writeInt(block.occupied.length);
        out.writeInt(block.vacatedCount);
        boolean plain = block.occupiedCount == block.capacity() && isAllDurable(block);
        out.writeBoolean(plain);
        if (!plain) {
            saveGroups(block, out);
        }
        for (StoredColumn column : columns) {
            Chunk chunk = block.chunk(column);
            out.writeBoolean(chunk != null);
            if (chunk != null) {
                chunk.save(checkpoint);
            }
        }
    }

    private static boolean isAllDurable(Block block) {
        for (int group = 0; !block.versions.isEmpty() && group < block.occupied.length; group++) {
            if (block.versions.durable(group, -1L) != -1L) {
                return false;
            }
        }
        return true;
    }

    private static void saveGroups(Block block, ByteWriter out) {
        for (int group = 0; group < block.occupied.length; group++) {
            out.writeLong(block.occupied[group]);
            out.writeLong(block.versions.durable(group, block.occupied[group]));
        }
    }

    private static void restoreBlock(
            Table table, Block block, CheckpointReader checkpoint, RoaringBitmap dead) {
        ByteReader in = checkpoint.in();
        block.occupied = new long[in.readInt()];
        block.vacatedCount = in.readInt();
        if (in.readBoolean()) {
            Arrays.fill(block.occupied, -1L);
            block.occupiedCount = block.capacity();
        } else {
            for (int group = 0; group < block.occupied.length; group++) {
                block.occupy(group, in.readLong());
                Bits.collect(
                        block.occupied[group] & ~in.readLong(),
                        RowIds.of(block.number, group << 6),
                        dead);
            }
        }
        for (StoredColumn column : table.columns()) {
            if (in.readBoolean()) {
                block.put(column, new Chunk(table, column, checkpoint));
            }
        }
    }

    /** A group's marks are saved newest first, which is the order in which to undo them. */
    private static void saveImages(Table table, CheckpointWriter checkpoint) {
        Map<BeforeImages, Integer> numbers = new HashMap<>();
        for (Block block : table.blocks()) {
            for (int group = 0;
                    block.versions.hasUpdates() && group < block.occupied.length;
                    group++) {
                for (RowVersionMark mark = block.versions.newest(group);
                        mark != null;
                        mark = mark.older) {
                    if (!mark.change.transaction.isLogged()) {
                        saveImages(mark, numbers, checkpoint);
                    }
                }
            }
        }
        checkpoint.out().writeBoolean(false);
    }

    private static void saveImages(
            RowVersionMark mark, Map<BeforeImages, Integer> numbers, CheckpointWriter checkpoint) {
        for (BeforeImages.Share share : mark.change.images) {
            if (share.column().lifetime().isDurable()) {
                saveImage(mark, share, numbers, checkpoint);
            }
        }
    }

    private static void saveImage(
            RowVersionMark mark,
            BeforeImages.Share share,
            Map<BeforeImages, Integer> numbers,
            CheckpointWriter checkpoint) {
        ByteWriter out = checkpoint.out();
        out.writeBoolean(true);
        out.writeInt(share.column().id());
        Integer known = numbers.putIfAbsent(share.images(), numbers.size());
        out.writeInt(known != null ? known : numbers.size() - 1);
        if (known == null) {
            share.images().chunk.save(checkpoint);
        }
        out.writeInt(mark.firstRow());
        out.writeLong(mark.mask);
        out.writeInt(share.start() + mark.rank);
    }

    private static void restoreImages(Table table, CheckpointReader checkpoint, Executor undo) {
        ByteReader in = checkpoint.in();
        List<Chunk> images = new ArrayList<>();
        while (in.readBoolean()) {
            StoredColumn column = table.column(in.readInt());
            int number = in.readInt();
            if (number == images.size()) {
                images.add(new Chunk(table, column, checkpoint));
            }
            int firstRow = in.readInt();
            table.latch().unpinAll();
            long mask = in.readLong();
            int start = in.readInt();
            Block block = table.block(RowIds.block(firstRow));
            undo.execute(
                    () ->
                            block.restore(
                                    column,
                                    RowIds.group(firstRow),
                                    mask,
                                    images.get(number),
                                    start));
        }
        images.forEach(Chunk::free);
    }
}
