package dev.holdfast.exec.load.reject;

import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import org.roaringbitmap.RoaringBitmap;

/**
 * Chooses which candidates of some tables stay: each must have its parents, and of rivals the first
 * that is otherwise good wins. It changes nothing.
 *
 * <p>The two demands bear on each other. A row that wins a key may then lose its parent, which
 * frees the key for the next, and so on. So the choice is made again without the rows that are sure
 * to lose, until every winner keeps its parents.
 */
public final class KeyConflictResolver {
    /** Tells which of some candidates have a rival that comes before them, under one rule. */
    interface Rivals {
        void find(RoaringBitmap rows, IntConsumer beaten);
    }

    private final List<Candidates> group;
    private final RowSets candidates;

    /** Whether these are rows that were rejected once, whose rivals may be later rows as well. */
    private final boolean again;

    private final Map<CandidateKey, SharedKeys> sharedKeys = new HashMap<>();
    private boolean guessed;

    private KeyConflictResolver(List<Candidates> group, RowSets candidates, boolean again) {
        this.group = group;
        this.candidates = candidates;
        this.again = again;
    }

    /** The candidates that cannot stay, for each table. */
    public static List<RoaringBitmap> rejected(List<Candidates> group) {
        KeyConflictResolver resolver = new KeyConflictResolver(group, rowsOf(group), false);
        RowSets out = resolver.decide();
        // After a guess, a row may be out that breaks no rule.
        while (resolver.guessed && (!resolver.again || !out.equals(resolver.candidates))) {
            resolver = new KeyConflictResolver(group, out, true);
            out = resolver.decide();
        }
        return out.byTable();
    }

    /** The same for loads, whose rows other transactions may bear on. */
    static List<RoaringBitmap> rejected(List<TableLoad> loads, WriteContext context) {
        return LoadKey.retrying(context, () -> rejected(candidatesOf(loads)));
    }

    private static List<Candidates> candidatesOf(List<TableLoad> loads) {
        List<Candidates> group = new ArrayList<>();
        for (TableLoad load : loads) {
            group.add(new Candidates(load.table.oid(), load.candidates, load.lines, load.keys));
        }
        return group;
    }

    private static RowSets rowsOf(List<Candidates> group) {
        return new RowSets(group.stream().map(Candidates::rows).toList());
    }

    /**
     * The candidates that cannot stay whichever others do: they lack a parent, or a row that is no
     * candidate has their key.
     */
    static RowSets hopeless(List<TableLoad> loads, WriteContext context) {
        List<Candidates> group = candidatesOf(loads);
        RowSets all = rowsOf(group);
        return LoadKey.retrying(
                context,
                () -> {
                    KeyConflictResolver resolver = new KeyConflictResolver(group, all, false);
                    RowSets orphans =
                            new OrphanRemover(group, all, resolver.none()).removeAll(true);
                    return orphans.union(resolver.withEarlierRival(all, orphans));
                });
    }

    private RowSets decide() {
        RowSets out = new OrphanRemover(group, candidates, none()).removeAll(true);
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
        return new OrphanRemover(group, candidates, out).removeAll(false);
    }

    /**
     * The candidates that are not {@code out} and have an earlier rival which is not {@code
     * ignored}.
     */
    private RowSets withEarlierRival(RowSets ignored, RowSets out) {
        RowSets found = none();
        for (int table = 0; table < group.size(); table++) {
            for (CandidateKey rule : group.get(table).keys()) {
                if (rule.parentOid() == CandidateKey.NO_PARENT) {
                    earlierRivals(table, rule, ignored.of(table), winner -> {})
                            .find(
                                    RoaringBitmap.andNot(suspects(table, rule), out.of(table)),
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
            Candidates load = group.get(table);
            RoaringBitmap lost = beaten.of(table);
            List<? extends CandidateKey> rules =
                    load.keys().stream()
                            .filter(rule -> rule.parentOid() == CandidateKey.NO_PARENT)
                            .toList();
            List<Rivals> rivals = new ArrayList<>();
            for (CandidateKey rule : rules) {
                rivals.add(earlierRivals(table, rule, lost, winners.of(table)::add));
            }
            for (int row : load.lines().sortedByValue(contested.of(table))) {
                for (int i = 0; i < rules.size() && !lost.contains(row); i++) {
                    if (suspects(table, rules.get(i)).contains(row)) {
                        rivals.get(i).find(RoaringBitmap.bitmapOf(row), lost::add);
                    }
                }
            }
        }
        return beaten;
    }

    private RoaringBitmap suspects(int table, CandidateKey rule) {
        return again ? candidates.of(table) : rule.suspects();
    }

    /**
     * A stored row that is no candidate is there to stay, and so comes before them all. {@code
     * winners} hears of each candidate that beats another.
     */
    private Rivals earlierRivals(
            int table, CandidateKey rule, RoaringBitmap ignored, IntConsumer winners) {
        RoaringBitmap open = candidates.of(table);
        RowMap lines = group.get(table).lines();
        if (rule.isEquality()) {
            return sharedKeys
                    .computeIfAbsent(
                            rule,
                            unique -> new SharedKeys(rule, suspects(table, rule), open, lines))
                    .earlierRivals(ignored, winners);
        }
        // Under other rules a rival's rival may be none, so each row is looked up by itself.
        CandidateKey.StoredFilter earlier =
                (row, other) -> {
                    if (!open.contains(other)) {
                        return true;
                    }
                    boolean wins = lines.get(other) < lines.get(row) && !ignored.contains(other);
                    if (wins) {
                        winners.accept(other);
                    }
                    return wins;
                };
        return (rows, beaten) -> rule.checkStored(rows, earlier, beaten);
    }

    private RowSets none() {
        return new RowSets(group.stream().map(load -> new RoaringBitmap()).toList());
    }
}
