package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.roaringbitmap.RoaringBitmap;

/**
 * The tables of an upsert that are decided together, and the choice among their candidates.
 *
 * <p>The {@link KeyConflictResolver} chooses as if every old row that has a new version were gone,
 * so rows can swap their keys. An old row whose new versions all lose stays after all. The winners
 * that took one of its keys then fall, their own old rows stay in turn, and the choice is made
 * again without them.
 */
final class UpsertGroup {
    private final List<RejectingLoad.Source> sources;
    private final WriteContext context;
    private final List<TableUpsert> members = new ArrayList<>();

    /** Whether the last choice has left out rows because of others that may not have stayed. */
    private boolean guessed;

    UpsertGroup(List<RejectingLoad.Source> sources, WriteContext context) {
        this.sources = sources;
        this.context = context;
    }

    TableLoad add(
            RejectingLoad.Source source,
            RowReader input,
            boolean withFields,
            TriggerRejections triggerRejections) {
        TableUpsert load =
                new TableUpsert(source, input, this, withFields, triggerRejections, context);
        members.add(load);
        return load;
    }

    boolean isCyclic() {
        return LoadOrder.isCyclic(sources);
    }

    boolean has(TableDef table) {
        return sources.stream().anyMatch(source -> source.table().oid() == table.oid());
    }

    RoaringBitmap candidatesOf(TableDef table) {
        int place = placeOf(table.oid());
        return place < 0 ? new RoaringBitmap() : members.get(place).candidates;
    }

    /**
     * Decides the candidates, and runs the referential actions, so that later tables meet their
     * rows as those leave them.
     */
    void settle() {
        RowSets open = each(load -> load.candidates.clone());
        RowSets out = each(load -> new RoaringBitmap());
        while (true) {
            RowSets lost = choose(open, out);
            for (int table = 0; table < members.size(); table++) {
                members.get(table).keys.forEach(rule -> rule.absent = new RoaringBitmap());
                members.get(table).accept(RoaringBitmap.andNot(open.of(table), lost.of(table)));
            }
            if (!guessed || lost.equals(open)) {
                for (int table = 0; table < members.size(); table++) {
                    members.get(table).reject(lost.of(table));
                }
                break;
            }
            // The losers get another chance, except to take away a key that a winner may refer to.
            open = lost;
            out = lost.intersection(each(TableUpsert::changingParentKeys));
        }
        context.endOfStatement().actions().run();
    }

    /** The rows of {@code open} that lose, given that those of {@code excluded} do. */
    private RowSets choose(RowSets open, RowSets excluded) {
        guessed = false;
        RowSets out = excluded;
        if (members.stream().anyMatch(TableUpsert::hasNewVersions)) {
            suppose(open, out);
            out = out.union(KeyConflictResolver.hopeless(List.copyOf(members), context));
            guessed = isCyclic() && !out.equals(excluded);
            out = out.union(fallen(open, out));
        }
        while (true) {
            suppose(open, out);
            RowSets lost =
                    out.union(
                            new RowSets(
                                    KeyConflictResolver.rejected(List.copyOf(members), context)));
            RowSets more = out.union(fallen(open, lost));
            if (more.equals(out)) {
                // The old rows of these are parents again.
                more = out.union(lost.intersection(each(TableUpsert::changingParentKeys)));
            }
            if (more.equals(out)) {
                return lost;
            }
            guessed = true;
            out = more;
        }
    }

    /**
     * Shows the resolver the tables without the rows that are {@code out}, and without the old rows
     * of the other candidates.
     */
    private void suppose(RowSets open, RowSets out) {
        for (int table = 0; table < members.size(); table++) {
            members.get(table).setCandidates(RoaringBitmap.andNot(open.of(table), out.of(table)));
        }
        for (int table = 0; table < members.size(); table++) {
            TableUpsert load = members.get(table);
            RoaringBitmap noRivals =
                    RoaringBitmap.or(out.of(table), load.oldRowsOf(load.candidates));
            for (LoadKey rule : load.keys) {
                Rule.ForeignKey key = rule.reference();
                int place = key == null ? -1 : placeOf(key.parentOid());
                if (key == null) {
                    rule.absent = noRivals;
                } else if (place >= 0) {
                    // An old row whose key stays is a parent, whether or not its new version wins.
                    TableUpsert parent = members.get(place);
                    rule.absent =
                            RoaringBitmap.or(
                                    out.of(place),
                                    parent.oldRowsOf(
                                            RoaringBitmap.and(
                                                    parent.candidates,
                                                    parent.changingParentKeys())));
                }
            }
        }
    }

    private RowSets fallen(RowSets open, RowSets lost) {
        List<RoaringBitmap> fallen = new ArrayList<>();
        for (TableUpsert load : members) {
            int table = fallen.size();
            fallen.add(
                    LoadKey.retrying(context, () -> fallen(load, open.of(table), lost.of(table))));
        }
        return new RowSets(fallen);
    }

    /**
     * The other candidates that need a key of an old row which stays. Each old row is looked up
     * once, however long the chain.
     */
    private static RoaringBitmap fallen(TableUpsert load, RoaringBitmap open, RoaringBitmap lost) {
        RoaringBitmap standing = RoaringBitmap.andNot(open, lost);
        RowMap versions = new RowMap();
        standing.forEach(
                (int row) -> {
                    int old = load.oldRowOf(row);
                    if (old != UpsertKey.NONE) {
                        versions.put(old, versions.get(old) + 1);
                    }
                });
        RoaringBitmap fallen = new RoaringBitmap();
        RoaringBitmap staying =
                RoaringBitmap.andNot(load.oldRowsOf(lost), load.oldRowsOf(standing));
        while (!staying.isEmpty()) {
            RoaringBitmap next = new RoaringBitmap();
            CandidateKey.StoredFilter fell =
                    (stays, rival) -> {
                        if (standing.contains(rival) && fallen.checkedAdd(rival)) {
                            int old = load.oldRowOf(rival);
                            if (old != UpsertKey.NONE) {
                                versions.put(old, versions.get(old) - 1);
                                if (versions.get(old) == 0) {
                                    next.add(old);
                                }
                            }
                        }
                        return false;
                    };
            for (LoadKey rule : load.keys) {
                if (rule.reference() == null) {
                    rule.checkStored(staying, fell, row -> {});
                }
            }
            staying = next;
        }
        return fallen;
    }

    private int placeOf(int oid) {
        return members.stream().map(load -> load.table.oid()).toList().indexOf(oid);
    }

    private RowSets each(Function<TableUpsert, RoaringBitmap> rows) {
        return new RowSets(members.stream().map(rows).toList());
    }
}
