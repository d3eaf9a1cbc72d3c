package dev.holdfast.exec.load.check;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.load.partition.BlockStore;
import dev.holdfast.exec.load.partition.PackedKeys;
import dev.holdfast.exec.write.WriteContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.roaringbitmap.RoaringBitmap;

/** Collects a table's keys as the first pass of a check does, for another process to judge. */
public final class KeyPacker implements AutoCloseable {
    private final Arena arena;
    private final BlockStore store;
    private final TableKeys keys;
    private final KeyCollector collector;
    private final List<ForeignKeyEnforcer> foreignKeys;

    /**
     * @param referenced the OIDs of the indexes in which some children look for their parents
     * @param seed the same for all keys that are to meet
     */
    public KeyPacker(TableDef table, Set<Integer> referenced, long seed, WriteContext context) {
        TableRules rules = context.rulesOfLoad(table);
        this.arena = context.newArena();
        this.store =
                new BlockStore(
                        context.vectors(),
                        context.tables().memoryBudget() / 2,
                        rules.keys().size());
        this.keys = new TableKeys(table, referenced, seed, store, context);
        this.collector = new KeyCollector(keys, context.zone(), arena);
        this.foreignKeys = rules.foreignKeys();
    }

    /** Adds rows that are laid out by column id. {@code lines} are above 0. */
    public void add(Batch rows, int[] lines) {
        collector.add(rows, lines);
    }

    /** The same for rows that are there to stay, and so need no parents. */
    public void addStored(Batch rows, int[] lines) {
        collector.addUniqueKeys(rows, lines);
    }

    /**
     * Hands over the {@link PackedKeys} so far, by the OID of their index or foreign key. Adds to
     * {@code contested} the lines that are so whatever the other rows are.
     */
    public Map<Integer, byte[]> drain(RoaringBitmap contested) {
        collector.finish();
        Map<Integer, byte[]> packed = new LinkedHashMap<>();
        for (TableKeys.UniqueKey key : keys.uniqueKeys) {
            packed.put(key.index().oid(), PackedKeys.pack(key.keys()));
        }
        for (int i = 0; i < foreignKeys.size(); i++) {
            packed.put(
                    foreignKeys.get(i).constraintOid(),
                    PackedKeys.pack(keys.references.get(i).keys()));
        }
        keys.clear();
        contested.or(collector.contested);
        collector.contested.clear();
        return packed;
    }

    @Override
    public void close() {
        try (arena) {
            store.close();
        }
    }
}
