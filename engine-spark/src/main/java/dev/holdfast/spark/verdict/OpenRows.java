package dev.holdfast.spark.verdict;

import dev.holdfast.exec.load.reject.CandidateKey;
import dev.holdfast.exec.load.reject.Candidates;
import dev.holdfast.exec.load.reject.KeyConflictResolver;
import dev.holdfast.exec.load.reject.RowMap;
import dev.holdfast.spark.task.CheckPlan;
import dev.holdfast.spark.task.KeyRule;
import dev.holdfast.spark.task.TablePlan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Has the load's {@link KeyConflictResolver} choose among all the rows whose fate is still open.
 * Each knows from its last meeting whether a kept row is its rival or its parent.
 */
final class OpenRows {
    /** By table. A row's place in its list is its id. */
    private final Map<Integer, List<ContestedRow>> tables = new HashMap<>();

    private final IdentityHashMap<ContestedRow, Integer> ids = new IdentityHashMap<>();
    private final Map<KeyUse.Place, List<KeyUse>> holders = new HashMap<>();
    private final Map<KeyUse.Place, OverlapIndex> overlaps = new HashMap<>();

    private OpenRows() {}

    /**
     * Settles the open rows of one stage, whose earlier ones are settled. They are in the order of
     * their lines.
     */
    static void settle(List<ContestedRow> rows, int stage, CheckPlan plan) {
        OpenRows open = new OpenRows();
        rows.stream().filter(row -> isIn(row, stage, plan)).forEach(open::add);
        plan.tables().stream()
                .filter(table -> open.tables.containsKey(table.oid()))
                .collect(Collectors.groupingBy(TablePlan::group, TreeMap::new, Collectors.toList()))
                .values()
                .forEach(open::settle);
    }

    static boolean isIn(ContestedRow row, int stage, CheckPlan plan) {
        return row.fate == Fate.OPEN && plan.table(row.table).stage() == stage;
    }

    private void add(ContestedRow row) {
        List<ContestedRow> ofTable = tables.computeIfAbsent(row.table, first -> new ArrayList<>());
        ids.put(row, ofTable.size());
        ofTable.add(row);
        for (Claim claim : row.claims) {
            KeyUse use = claim.match();
            if (use != null && !use.isReference) {
                holders.computeIfAbsent(use.place, first -> new ArrayList<>(2)).add(use);
            }
        }
    }

    private void settle(List<TablePlan> group) {
        List<RoaringBitmap> rejected =
                KeyConflictResolver.rejected(group.stream().map(this::candidatesOf).toList());
        Set<KeyUse.Place> places = new HashSet<>();
        for (int table = 0; table < group.size(); table++) {
            List<ContestedRow> rows = rowsOf(group.get(table));
            for (int id = 0; id < rows.size(); id++) {
                rows.get(id).fate = rejected.get(table).contains(id) ? Fate.REJECTED : Fate.KEPT;
            }
            ContestedRow.usesOf(rows).stream()
                    .filter(use -> !use.isReference)
                    .forEach(use -> places.add(use.place));
        }
        // The children in later groups are to find only the parents that were kept.
        for (KeyUse.Place place : places) {
            holders.getOrDefault(place, new ArrayList<>())
                    .removeIf(use -> use.row.fate == Fate.REJECTED);
        }
    }

    private Candidates candidatesOf(TablePlan table) {
        List<ContestedRow> rows = rowsOf(table);
        RowMap order = new RowMap();
        for (int id = 0; id < rows.size(); id++) {
            order.put(id, id + 1);
        }
        RoaringBitmap all = RoaringBitmap.bitmapOfRange(0, rows.size());
        List<Rule> rules = new ArrayList<>();
        table.rules().forEach(rule -> rules.add(new Rule(rows, all, rule, rules.size())));
        return new Candidates(table.oid(), all, order, rules);
    }

    private List<ContestedRow> rowsOf(TablePlan table) {
        return Objects.requireNonNull(tables.get(table.oid()));
    }

    private final class Rule implements CandidateKey {
        private final List<ContestedRow> rows;
        private final RoaringBitmap all;
        private final KeyRule rule;
        private final int number;

        Rule(List<ContestedRow> rows, RoaringBitmap all, KeyRule rule, int number) {
            this.rows = rows;
            this.all = all;
            this.rule = rule;
            this.number = number;
        }

        @Override
        public RoaringBitmap suspects() {
            return all;
        }

        @Override
        public int parentOid() {
            return rule.parentOid();
        }

        @Override
        public boolean isEquality() {
            return rule.equality();
        }

        @Override
        public void checkStored(
                RoaringBitmap chosen, @Nullable StoredFilter filter, IntConsumer broken) {
            for (int id : chosen.toArray()) {
                Claim claim = rows.get(id).claimUnder(number);
                if (claim != null && isBroken(id, claim, filter)) {
                    broken.accept(id);
                }
            }
        }

        private boolean isBroken(int id, Claim claim, @Nullable StoredFilter filter) {
            if (rule.isReference()) {
                // The parents of a period belong to an earlier stage, and are all settled.
                return !claim.meetsKeptRow()
                        && !(rule.equality() && meetsOpenRow(id, claim, filter));
            }
            // To the resolver, a row that is no candidate is there to stay.
            return (claim.meetsKeptRow() && (filter == null || filter.counts(id, rows.size())))
                    || meetsOpenRow(id, claim, filter);
        }

        private boolean meetsOpenRow(int id, Claim claim, @Nullable StoredFilter filter) {
            KeyUse use = claim.match();
            if (use == null) {
                return false;
            }
            List<KeyUse> others = holders.getOrDefault(use.place, List.of());
            Predicate<KeyUse> counts =
                    other ->
                            filter == null
                                    || filter.counts(
                                            id, Objects.requireNonNull(ids.get(other.row)));
            return use.operands == null
                    ? others.stream().anyMatch(counts)
                    : overlaps.computeIfAbsent(use.place, first -> new OverlapIndex(others))
                                    .any(use.operands, counts)
                            != null;
        }
    }
}
