package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.TableInserter;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.KeyEnforcer;
import dev.holdfast.exec.constraint.ParentProbe;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * The half of the pipeline that new and moved rows share: it stores them, enters them in every
 * index, and judges or queues the rules between rows.
 */
public final class RowPlacer {
    private final WriteContext context;
    private final TableRules rules;
    private final TableInserter feed;
    private final @Nullable ParentProbe[] parents;

    private final InputPositions positions = new InputPositions();
    private final @Nullable TriggerCollector triggers;

    /** The caller has locked the table's rows. */
    public RowPlacer(WriteContext context, TableDef table) {
        this.context = context;
        this.rules = context.rules(table);
        this.feed =
                new TableInserter(
                        context.tables().storedForWriting(table),
                        context.transaction(),
                        context.arena());
        this.triggers = TriggerCollector.ofInserts(context, table);
        this.parents = new ParentProbe[rules.foreignKeys().size()];
    }

    /** The ids of the last batch's rows. */
    public int[] rowIds() {
        return feed.rowIds();
    }

    InputPositions positions() {
        return positions;
    }

    /** Stores and indexes whole rows. The caller goes on to check them as new or as moved rows. */
    public void store(Batch rows) {
        feed.forgetSuspects();
        feed.insert(rows, false);
    }

    /** Which of the stored rows have a key that another row holds. It waits to find out. */
    public RoaringBitmap duplicates(UniqueEnforcer key) {
        RoaringBitmap doubtful = suspectsOf(key);
        return doubtful.isEmpty() ? doubtful : key.violators(doubtful, context.tables());
    }

    /**
     * Checks the stored rows as new ones.
     *
     * @param found takes duplicates at once; without it they are judged on the statement's result
     */
    public void checkNew(Batch rows, @Nullable Violations found) {
        if (triggers != null) {
            triggers.inserted(rows, found == null ? -1 : positions.next());
        }
        if (found != null) {
            positions.add(rowIds(), rows.size());
        }
        for (UniqueEnforcer key : rules.uniqueKeys()) {
            if (suspectsOf(key).isEmpty()) {
                continue;
            }
            if (found == null || key.timing() != ConstraintDef.Timing.NOT_DEFERRABLE) {
                recheck(key).or(suspectsOf(key));
            } else {
                found.add(indexesOf(duplicates(key), rows.size()), key, rows);
            }
        }
        for (int i = 0; i < parents.length; i++) {
            findOrphans(i, rows, null);
        }
    }

    /**
     * Checks the stored rows as the new versions of {@code oldRows}, against the rules whose keys
     * differ.
     */
    void checkMoved(Batch rows, int[] oldRows, KeyChanges changes) {
        for (UniqueEnforcer key : rules.uniqueKeys()) {
            followPending(key, oldRows, rows.size());
            BitSet changed = changes.in(key.columns());
            RoaringBitmap doubtful = suspectsOf(key);
            for (int i = changed.nextSetBit(0);
                    i >= 0 && !doubtful.isEmpty();
                    i = changed.nextSetBit(i + 1)) {
                if (doubtful.contains(rowIds()[i])) {
                    recheck(key).add(rowIds()[i]);
                }
            }
        }
        for (int i = 0; i < parents.length; i++) {
            ForeignKeyEnforcer key = rules.foreignKeys().get(i);
            followPending(key, oldRows, rows.size());
            BitSet changed = changes.toCheck(key);
            if (!changed.isEmpty()) {
                findOrphans(i, rows, changed);
            }
        }
    }

    /** Queues the chosen rows, or all, unless they surely have a parent. */
    private void findOrphans(int foreignKey, Batch rows, @Nullable BitSet chosen) {
        ForeignKeyEnforcer key = rules.foreignKeys().get(foreignKey);
        // A deferred child does not rely on its parent yet, and so holds up no one who deletes it.
        if (context.deferred().defers(key)) {
            RoaringBitmap queued = recheck(key);
            for (int i = 0; i < rows.size(); i++) {
                if (chosen == null || (chosen.get(i) && !key.exempts(rows, i))) {
                    queued.add(rowIds()[i]);
                }
            }
            return;
        }
        ParentProbe probe = parents[foreignKey];
        if (probe == null) {
            probe = new ParentProbe(key, context.tables(), context.arena());
            parents[foreignKey] = probe;
        }
        probe.findOrphans(
                rows,
                (index, blocker) -> {
                    if (chosen == null || chosen.get(index)) {
                        recheck(key).add(rowIds()[index]);
                    }
                });
    }

    private void followPending(KeyEnforcer key, int[] oldRows, int count) {
        for (RoaringBitmap pending : context.endOfStatement().pending(key)) {
            for (int i = 0; i < count; i++) {
                if (pending.contains(oldRows[i])) {
                    recheck(key).add(rowIds()[i]);
                }
            }
        }
    }

    private RoaringBitmap recheck(KeyEnforcer key) {
        return context.endOfStatement().recheck(key, positions);
    }

    private RoaringBitmap suspectsOf(UniqueEnforcer key) {
        return feed.suspects(key.index().storeId());
    }

    private RoaringBitmap indexesOf(RoaringBitmap rows, int size) {
        RoaringBitmap indexes = new RoaringBitmap();
        for (int index = 0; index < size && !rows.isEmpty(); index++) {
            if (rows.contains(rowIds()[index])) {
                indexes.add(index);
            }
        }
        return indexes;
    }
}
