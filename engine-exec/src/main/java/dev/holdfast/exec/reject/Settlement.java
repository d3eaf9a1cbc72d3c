package dev.holdfast.exec.reject;

import dev.holdfast.exec.run.Execution;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/**
 * Chooses which candidates of some tables stay: each must have its parents, and of rivals the first
 * that is otherwise good wins. It changes nothing.
 *
 * <p>The two demands bear on each other. A row that wins a key may then lose its parent, which
 * frees the key for the next, and so on. So the choice is made again without the rows that are sure
 * to lose, until every winner keeps its parents.
 */
final class Settlement {
    private final List<TableLoad> group;
    private final RowSets candidates;

    /** Whether these are rows that were rejected once, whose rivals may be later rows as well. */
    private final boolean again;

    private boolean guessed;

    private Settlement(List<TableLoad> group, RowSets candidates, boolean again) {
        this.group = group;
        this.candidates = candidates;
        this.again = again;
    }

    /** The candidates that cannot stay, for each table. */
    static List<RoaringBitmap> rejected(List<TableLoad> group, Execution execution) {
        return KeyRule.patiently(
                execution,
                () -> {
                    Settlement settlement =
                            new Settlement(
                                    group,
                                    new RowSets(
                                            group.stream().map(load -> load.candidates).toList()),
                                    false);
                    RowSets out = settlement.decide();
                    // After a guess, a row may be out that breaks no rule.
                    while (settlement.guessed
                            && (!settlement.again || !out.equals(settlement.candidates))) {
                        settlement = new Settlement(group, out, true);
                        out = settlement.decide();
                    }
                    return out.byTable();
                });
    }

    private RowSets decide() {
        RowSets out = new Orphans(group, candidates, none()).removeAll(true);
        while (true) {
            RowSets contested = withEarlierRival(out, out);
            if (contested.equals(none())) {
                return out;
            }
            RowSets winners = none();
            RowSets trial = withOrphans(contest(contested, out, winners));
            RowSets fallen = winners.intersection(trial);
            if (fallen.equals(none())) {
                return trial;
            }
            RowSets unsure = withOrphans(out.union(contested));
            RowSets losers = out.union(withEarlierRival(unsure, out));
            // If no row is sure to lose, some rows are good only if they lose: they have beaten
            // their own parents.
            guessed |= losers.equals(out);
            out = withOrphans(losers.equals(out) ? out.union(fallen) : losers);
        }
    }

    private RowSets withOrphans(RowSets out) {
        return new Orphans(group, candidates, out).removeAll(false);
    }

    /**
     * The candidates that are not {@code out} and have an earlier rival which is not {@code
     * ignored}.
     */
    private RowSets withEarlierRival(RowSets ignored, RowSets out) {
        RowSets found = none();
        for (int table = 0; table < group.size(); table++) {
            KeyRule.StoredWitnesses earlier = earlierRivals(table, ignored.of(table));
            for (KeyRule rule : group.get(table).keyRules) {
                if (rule.reference() == null) {
                    rule.judgeStored(
                            RoaringBitmap.andNot(
                                    again ? candidates.of(table) : rule.suspects, out.of(table)),
                            earlier,
                            found.of(table)::add);
                }
            }
        }
        return found;
    }

    /**
     * Returns {@code out} with the contested rows that lose, and adds those that beat them to
     * {@code winners}. The rows are taken singly and by line, because a row that loses under one
     * rule beats nobody under another.
     */
    private RowSets contest(RowSets contested, RowSets out, RowSets winners) {
        RowSets beaten = out.union(none());
        for (int table = 0; table < group.size(); table++) {
            TableLoad load = group.get(table);
            RoaringBitmap lost = beaten.of(table);
            RoaringBitmap won = winners.of(table);
            KeyRule.StoredWitnesses earlier = earlierRivals(table, lost);
            KeyRule.StoredWitnesses noting =
                    (row, other) -> {
                        boolean counts = earlier.counts(row, other);
                        if (counts) {
                            won.add(other);
                        }
                        return counts;
                    };
            for (long place :
                    contested.of(table).stream()
                            .mapToLong(row -> (long) load.lines.get(row) << Integer.SIZE | row)
                            .sorted()
                            .toArray()) {
                int row = (int) place;
                for (KeyRule rule : load.keyRules) {
                    if (rule.reference() == null
                            && !lost.contains(row)
                            && (again || rule.suspects.contains(row))) {
                        rule.judgeStored(RoaringBitmap.bitmapOf(row), noting, lost::add);
                    }
                }
            }
        }
        return beaten;
    }

    /** A stored row that is no candidate is there to stay, and so comes before them all. */
    private KeyRule.StoredWitnesses earlierRivals(int table, RoaringBitmap ignored) {
        RoaringBitmap open = candidates.of(table);
        RowMap lines = group.get(table).lines;
        return (row, other) ->
                !open.contains(other)
                        || (lines.get(other) < lines.get(row) && !ignored.contains(other));
    }

    private RowSets none() {
        return new RowSets(group.stream().map(load -> new RoaringBitmap()).toList());
    }
}
