package dev.holdfast.exec.load.reject;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;
import org.roaringbitmap.RoaringBitmap;

/**
 * The candidates that share a unique key, in groups. The rows of a key are looked up once for all
 * of them, so however many there are, choosing among them takes no longer than sorting them.
 */
final class SharedKeys {
    private static final int NONE = -1;

    private final RowMap lines;

    /** Groups are numbered from 1. */
    private final RowMap groupOf = new RowMap();

    /** The groups whose key is held by a row that is no candidate. */
    private final BitSet taken = new BitSet();

    /** Each group is a list in the order of lines. */
    private final int[] first;

    private final RowMap next = new RowMap();
    private int groups;
    private int founder = NONE;

    /** Finds the groups of the {@code suspects}, which are among the {@code candidates}. */
    SharedKeys(CandidateKey rule, RoaringBitmap suspects, RoaringBitmap candidates, RowMap lines) {
        this.lines = lines;
        RoaringBitmap members = new RoaringBitmap();
        rule.checkStored(
                suspects, (row, other) -> !enrol(row, other, candidates, members), row -> {});
        this.first = new int[groups + 1];
        Arrays.fill(first, NONE);
        int[] ordered = lines.sortedByValue(members);
        for (int i = ordered.length - 1; i >= 0; i--) {
            int group = groupOf.get(ordered[i]);
            next.put(ordered[i], first[group]);
            first[group] = ordered[i];
        }
    }

    /** Rows may be added to {@code ignored} while the result is in use, but not removed. */
    KeyConflictResolver.Rivals earlierRivals(RoaringBitmap ignored, IntConsumer winners) {
        int[] heads = first.clone();
        return (rows, beaten) ->
                rows.forEach(
                        (int row) -> {
                            int group = groupOf.get(row);
                            while (heads[group] != NONE && ignored.contains(heads[group])) {
                                heads[group] = next.get(heads[group]);
                            }
                            if (taken.get(group)) {
                                beaten.accept(row);
                            } else if (heads[group] != NONE
                                    && lines.get(heads[group]) < lines.get(row)) {
                                winners.accept(heads[group]);
                                beaten.accept(row);
                            }
                        });
    }

    /**
     * Puts {@code other} in the group that {@code row} founds. Returns false if that row has joined
     * another's.
     */
    private boolean enrol(int row, int other, RoaringBitmap candidates, RoaringBitmap members) {
        if (row != founder) {
            if (groupOf.get(row) != 0) {
                return false;
            }
            founder = row;
            groups++;
        }
        if (candidates.contains(other)) {
            groupOf.put(other, groups);
            members.add(other);
        } else {
            taken.set(groups);
        }
        return true;
    }
}
