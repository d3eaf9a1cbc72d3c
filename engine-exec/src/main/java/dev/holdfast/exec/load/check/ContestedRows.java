package dev.holdfast.exec.load.check;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.parallel.Tasks;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.load.files.FileScan;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.load.partition.BlockStore;
import dev.holdfast.exec.load.partition.KeyPartitions;
import dev.holdfast.exec.load.partition.PartitionJudge;
import dev.holdfast.exec.load.reject.LoadListener;
import dev.holdfast.exec.load.reject.LoadOrder;
import dev.holdfast.exec.load.reject.RejectingLoad;
import dev.holdfast.exec.write.WriteContext;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Finds the rows of a check that must go through the load.
 *
 * <p>A row is contested if it is bad by itself, shares the hash of a unique key, or is not sure of
 * a parent that is uncontested. Every other row is kept by a load, and is no row's rival. So the
 * load needs only the contested rows and their ancestors.
 *
 * <p>A table that cannot be scanned is loaded whole. So are its descendants, whose parents' fate is
 * unknown, and the ancestors of all those, any row of which may be needed.
 */
final class ContestedRows implements AutoCloseable {
    /**
     * Each round over a cycle of references follows chains by at least one row. Longer chains are
     * left to the load.
     */
    private static final int MOST_ROUNDS = 32;

    /** What a thread's batches and vectors may take of the budget. */
    private static final long BYTES_PER_THREAD = 16 << 20;

    private final List<RejectingLoad.Source> sources;
    private final LoadListener listener;
    private final WriteContext context;
    private final int threads;
    private final BlockStore store;
    private final PartitionJudge judge;
    private final long seed = ThreadLocalRandom.current().nextLong();
    private final Set<Integer> referencedIndexes = new HashSet<>();

    /** These three know tables by OID. The first has those whose contested rows are known. */
    private final Map<Integer, TableKeys> judged = new HashMap<>();

    private final Map<Integer, FileScan> scans = new HashMap<>();
    private final Set<Integer> whole = new HashSet<>();

    ContestedRows(List<RejectingLoad.Source> sources, LoadListener listener, WriteContext context) {
        this.sources = sources;
        this.listener = listener;
        this.context = context;
        int mostKeys = 0;
        for (RejectingLoad.Source source : sources) {
            TableRules rules = context.rules(source.table());
            mostKeys = Math.max(mostKeys, rules.keys().size());
            rules.foreignKeys().forEach(key -> referencedIndexes.add(key.key().parentIndexOid()));
        }
        long budget = context.tables().memoryBudget();
        long forThreads = Math.min(budget, Runtime.getRuntime().maxMemory()) / 2;
        this.threads = (int) Math.max(1, Math.min(Tasks.threads(), forThreads / BYTES_PER_THREAD));
        this.store =
                new BlockStore(
                        context.vectors(),
                        Long.getLong("holdfast.keyBytes", budget / 2),
                        threads * mostKeys);
        this.judge = new PartitionJudge(store, threads, context::checkInterrupts);
    }

    /** The same sources, each with only the rows that the load needs. */
    List<RejectingLoad.Source> find() {
        if (!Repeatability.holdsForSchema(sources, context)) {
            return sources;
        }
        List<List<RejectingLoad.Source>> groups = LoadOrder.groups(sources);
        context.catalog()
                .assertions()
                .forEach(assertion -> assertion.tables().forEach(this::loadWhole));
        for (RejectingLoad.Source source : sources) {
            if (!Repeatability.holdsForRules(context.rules(source.table()), source.table())) {
                loadWhole(source.table().oid());
            }
        }
        boolean allScanned = true;
        for (List<RejectingLoad.Source> group : groups) {
            if (!judge(group, allScanned)) {
                allScanned = false;
                for (RejectingLoad.Source source : group) {
                    forget(source.table().oid());
                }
            }
        }
        for (int i = groups.size() - 1; i >= 0; i--) {
            chooseParents(groups.get(i));
        }
        return sources.stream().map(this::narrow).toList();
    }

    @Override
    public void close() {
        store.close();
    }

    /** Finds the contested rows of tables whose parents have had their turn, or returns false. */
    private boolean judge(List<RejectingLoad.Source> group, boolean reportsErrors) {
        Set<Integer> members = oids(group);
        if (!isWorthScanning(members)) {
            return false;
        }
        for (RejectingLoad.Source source : group) {
            if (!Repeatability.holdsForRules(context.rules(source.table()), source.table())) {
                return false;
            }
            for (int parent : LoadOrder.parents(source.table())) {
                if (!members.contains(parent)
                        && !judged.containsKey(parent)
                        && (hasFiles(parent) || !scan(context.catalog().table(parent), null))) {
                    return false;
                }
            }
        }
        for (RejectingLoad.Source source : group) {
            try {
                if (!scan(source.table(), ((TableInput) source.rows()).newScan())) {
                    return false;
                }
            } catch (SqlException e) {
                // The load will meet the error too, unless it meets one in a table that comes
                // before.
                if (e.state() == SqlState.QUERY_CANCELED
                        || (reportsErrors && e.state() != SqlState.OUT_OF_MEMORY)) {
                    throw e;
                }
                return false;
            }
        }
        return followReferences(members, true);
    }

    /** Whether these tables, or some that descend from them, need not be loaded whole. */
    private boolean isWorthScanning(Set<Integer> tables) {
        Set<Integer> ancestors = new HashSet<>();
        for (RejectingLoad.Source source : sources) {
            if (!whole.contains(source.table().oid())) {
                addWithAncestors(source.table().oid(), ancestors);
            }
        }
        return !Collections.disjoint(ancestors, tables);
    }

    /**
     * Collects a table's keys, and contests the rows that are bad by themselves or share one.
     * Without files, it has only its stored rows.
     */
    private boolean scan(TableDef table, @Nullable FileScan files) {
        TableKeys keys = new TableKeys(table, referencedIndexes, seed, store, context);
        try (FirstPass pass = new FirstPass(keys, threads, listener, context)) {
            if (!pass.addStoredRows() || (files != null && !files.run(threads, pass, context))) {
                keys.clear();
                return false;
            }
            pass.finish(files == null ? 0 : files.lastLine());
        }
        for (TableKeys.UniqueKey key : keys.uniqueKeys) {
            judge.findShared(key.keys(), keys.chosen);
            if (!referencedIndexes.contains(key.index().oid())) {
                key.keys().clear();
            }
        }
        judged.put(table.oid(), keys);
        if (files != null) {
            scans.put(table.oid(), files);
        }
        return true;
    }

    private void chooseParents(List<RejectingLoad.Source> group) {
        Set<Integer> members = oids(group);
        if (!whole.containsAll(members) && !followReferences(members, false)) {
            members.forEach(this::loadWhole);
        }
    }

    /**
     * Spreads the chosen rows along a group's foreign keys, {@code down} to children or else up to
     * parents. Returns false if its cycle takes too many rounds.
     */
    private boolean followReferences(Set<Integer> members, boolean down) {
        if (down) {
            follow(members, false, true);
        }
        for (int round = 0; round < MOST_ROUNDS; round++) {
            long before = chosenCount(members);
            follow(members, true, down);
            if (chosenCount(members) == before) {
                if (!down) {
                    follow(members, false, false);
                }
                return true;
            }
        }
        return false;
    }

    /**
     * Follows once the foreign keys that stay {@code within} a group, or else those that leave it.
     */
    private void follow(Set<Integer> members, boolean within, boolean down) {
        for (int oid : members) {
            TableKeys child = keysOf(oid);
            for (TableKeys.Reference reference : child.references) {
                int parentOid = reference.parent().oid();
                if (members.contains(parentOid) != within) {
                    continue;
                }
                TableKeys parent = keysOf(parentOid);
                KeyPartitions parentKeys = parent.ofIndex(reference.rule().parentIndexOid());
                if (down) {
                    judge.findUnsure(reference.keys(), parentKeys, parent.chosen, child.chosen);
                } else if (scans.containsKey(parentOid)
                        && !whole.contains(parentOid)
                        && child.chosen.size() > 0) {
                    judge.findParents(reference.keys(), parentKeys, child.chosen, parent.chosen);
                }
            }
        }
    }

    private long chosenCount(Set<Integer> tables) {
        return tables.stream().mapToLong(oid -> keysOf(oid).chosen.size()).sum();
    }

    private RejectingLoad.Source narrow(RejectingLoad.Source source) {
        int oid = source.table().oid();
        if (whole.contains(oid)) {
            return source;
        }
        FileScan scan = Objects.requireNonNull(scans.get(oid));
        RoaringBitmap lines = keysOf(oid).chosen.toBitmap();
        return new RejectingLoad.Source(
                source.table(),
                scan.only(lines),
                source.places(),
                scan.rows() - lines.getLongCardinality());
    }

    private void forget(int oid) {
        TableKeys keys = judged.remove(oid);
        if (keys != null) {
            keys.clear();
        }
        loadWhole(oid);
    }

    private void loadWhole(int oid) {
        addWithAncestors(oid, whole);
    }

    private void addWithAncestors(int oid, Set<Integer> tables) {
        if (hasFiles(oid) && tables.add(oid)) {
            LoadOrder.parents(context.catalog().table(oid))
                    .forEach(parent -> addWithAncestors(parent, tables));
        }
    }

    private boolean hasFiles(int oid) {
        return sources.stream().anyMatch(source -> source.table().oid() == oid);
    }

    private TableKeys keysOf(int oid) {
        return Objects.requireNonNull(judged.get(oid));
    }

    private static Set<Integer> oids(List<RejectingLoad.Source> group) {
        return group.stream()
                .map(source -> source.table().oid())
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }
}
