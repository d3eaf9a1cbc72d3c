package dev.holdfast.exec.ddl;

import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.vector.Arena;
import org.roaringbitmap.RoaringBitmap;

/** Finds the rows that exclude one another, in a newly built index with operators. */
final class Overlaps {
    private Overlaps() {}

    /** Matching is not transitive, so each row is asked for a rival of its own. */
    static int[] find(Index index, StoredRows present) {
        RoaringBitmap found = new RoaringBitmap();
        int[] rival = new int[1];
        try (Arena arena = present.context().newArena()) {
            IndexProbe probe = index.probe(present.context().transaction(), arena);
            present.scan(
                    index.key().columns(),
                    (batch, rows) ->
                            probe.findAny(
                                    index.key().of(batch),
                                    batch.size(),
                                    (position, other, status) -> {
                                        rival[0] = other;
                                        boolean counts =
                                                other != rows[position]
                                                        && present.stored()
                                                                        .keepVisible(
                                                                                present.snapshot(),
                                                                                rival,
                                                                                1)
                                                                > 0;
                                        if (counts) {
                                            found.add(rows[position]);
                                        }
                                        return counts;
                                    }));
        }
        return found.toArray();
    }
}
