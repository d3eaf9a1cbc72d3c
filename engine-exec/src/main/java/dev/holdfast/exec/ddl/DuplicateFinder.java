package dev.holdfast.exec.ddl;

import dev.holdfast.core.table.Table;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.KeyCheck;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/** Lists the rows that share a key or exclude one another, in a newly built index. */
final class DuplicateFinder {
    private final StoredRows present;
    private final RoaringBitmap seen = new RoaringBitmap();
    private final List<int[]> groups = new ArrayList<>();
    private int[] sharers = new int[Batch.DEFAULT_ROWS];
    private int[] positions = new int[Batch.DEFAULT_ROWS];
    private int count;

    private DuplicateFinder(StoredRows present) {
        this.present = present;
    }

    /**
     * The rows of {@code present} that share a key with another, those of one key together. Only
     * the keys that the suspects have in {@code earlier} are looked up: an update may have moved a
     * suspect since, but then the row that replaces it is found under that key.
     */
    static int[] find(
            UniqueEnforcer key, RoaringBitmap suspects, StoredRows earlier, StoredRows present) {
        DuplicateFinder found = new DuplicateFinder(present);
        try (Arena arena = present.context().newArena()) {
            KeyCheck check = key.newCheck(present.context().tables(), arena);
            if (!key.index().key().isEquality()) {
                return suspects.isEmpty() ? new int[0] : overlapping(key, check, present);
            }
            earlier.visit(
                    suspects,
                    key.columns(),
                    (batch, rows) -> {
                        check.checkVersions(
                                batch,
                                (index, row, status) -> !found.note(index, row),
                                (index, blocker) -> {});
                        found.closeGroups();
                    });
        }
        found.groups.sort(Comparator.comparingInt(group -> group[0]));
        return found.groups.stream().flatMapToInt(Arrays::stream).toArray();
    }

    /** Overlapping is not transitive, so each row is asked for a rival of its own. */
    private static int[] overlapping(UniqueEnforcer key, KeyCheck check, StoredRows present) {
        RoaringBitmap found = new RoaringBitmap();
        Table stored = present.stored();
        present.scan(
                key.columns(),
                (batch, rows) ->
                        check.checkVersions(
                                batch,
                                (index, other, status) ->
                                        other != rows[index]
                                                && stored.keepVisible(
                                                                present.snapshot(),
                                                                new int[] {other},
                                                                1)
                                                        > 0,
                                (index, blocker) -> found.add(rows[index])));
        return found.toArray();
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
