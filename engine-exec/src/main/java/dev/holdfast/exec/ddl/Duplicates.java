package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/** Finds the rows that share a key, in a newly built index. */
final class Duplicates {
    private final StoredRows present;
    private final RoaringBitmap seen = new RoaringBitmap();
    private final List<int[]> groups = new ArrayList<>();
    private int[] sharers = new int[Batch.DEFAULT_ROWS];
    private int[] positions = new int[Batch.DEFAULT_ROWS];
    private int count;

    private Duplicates(StoredRows present) {
        this.present = present;
    }

    /**
     * The rows of {@code present} that share a key with another, those of one key together. Only
     * the keys that the suspects have in {@code earlier} are looked up: an update may have moved a
     * suspect since, but then the row that replaces it is found under that key.
     */
    static int[] find(
            IndexDef definition, RoaringBitmap suspects, StoredRows earlier, StoredRows present) {
        Duplicates found = new Duplicates(present);
        DdlContext context = present.context();
        Index index = present.stored().index(definition.storeId());
        if (!index.key().isEquality()) {
            return suspects.isEmpty() ? new int[0] : Overlaps.find(index, present);
        }
        try (Arena arena = context.newArena()) {
            IndexProbe probe = index.probe(context.transaction(), arena);
            earlier.visit(
                    suspects,
                    definition.columns(),
                    (batch, rows) -> {
                        probe.find(
                                index.key().of(batch),
                                batch.size(),
                                (position, row, status) -> !found.note(position, row));
                        found.closeGroups();
                    });
        }
        found.groups.sort(Comparator.comparingInt(group -> group[0]));
        return found.groups.stream().flatMapToInt(Arrays::stream).toArray();
    }

    /** Returns false for a row of a key that has been looked up before. */
    private boolean note(int position, int row) {
        if (!seen.checkedAdd(row)) {
            return false;
        }
        if (count == sharers.length) {
            sharers = Arrays.copyOf(sharers, count * 2);
            positions = Arrays.copyOf(positions, count * 2);
        }
        positions[count] = position;
        sharers[count++] = row;
        return true;
    }

    private void closeGroups() {
        for (int from = 0, end; from < count; from = end) {
            end = from + 1;
            while (end < count && positions[end] == positions[from]) {
                end++;
            }
            if (end - from > 1) {
                int[] group = Arrays.copyOfRange(sharers, from, end);
                Arrays.sort(group);
                int size = present.stored().keepVisible(present.snapshot(), group, group.length);
                if (size > 1) {
                    groups.add(Arrays.copyOf(group, size));
                }
            }
        }
        count = 0;
    }
}
