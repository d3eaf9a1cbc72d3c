package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.constraint.KeyCheck;
import dev.holdfast.exec.constraint.ParentKeys;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.write.WriteContext;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Lists the rules that each rejected row would break if it were added to the rows that were kept.
 * For a listener that {@link LoadListener#wantsCauses wants causes}, it also finds the keys that
 * rejected rows share, and the root of each knock-on.
 */
final class RejectionExplainer {
    /**
     * The rows of a run that break one rule, and for each its stored rival, unless the rule is a
     * foreign key.
     */
    private record Finding(RoaringBitmap broken, Map<Integer, Integer> rivals) {}

    /** A rejected row, and the rejected parent behind each error that has one. */
    private record Explained(RejectedRowStore.Entry entry, Map<SqlException, Long> parents) {
        List<SqlException> errors() {
            return entry.rowErrors().errors;
        }
    }

    private final List<TableLoad> loads;
    private final LoadListener listener;
    private final WriteContext context;
    private final Map<Integer, Integer> positions = new HashMap<>();
    private final Map<Integer, RejectedKeys> rejectedKeys = new HashMap<>();
    private final RootCauses roots;

    /** {@code loads} has parents before their children, except within a cycle. */
    RejectionExplainer(List<TableLoad> loads, LoadListener listener, WriteContext context) {
        this.loads = loads;
        this.listener = listener;
        this.context = context;
        this.roots = new RootCauses(load -> loads.get(load).counts().rejected());
        loads.forEach(load -> positions.put(load.table.oid(), positions.size()));
    }

    void tell() {
        boolean causes = listener.wantsCauses();
        for (TableLoad load : loads) {
            // In a cycle, a row's ancestors may come after it.
            if (causes && load.cyclic) {
                explain(load, this::link);
            }
        }
        for (TableLoad load : loads) {
            LoadCounts counts = load.counts();
            boolean links =
                    causes
                            && !load.cyclic
                            && !context.catalog().referencesTo(load.table.oid()).isEmpty();
            explain(
                    load,
                    (row, id) -> {
                        if (links) {
                            link(row, id);
                        }
                        listener.rejected(
                                counts,
                                new RejectedRow(
                                        row.entry.line(),
                                        row.entry.fields(),
                                        row.errors(),
                                        causes ? knockOns(row, id) : Map.of()));
                    });
        }
    }

    /** {@code action} gets each row with its name in {@link RootCauses}. */
    private void explain(TableLoad load, ObjLongConsumer<Explained> action) {
        long[] next = {RootCauses.row(Objects.requireNonNull(positions.get(load.table.oid())), 0)};
        load.forEachRejected(
                run -> {
                    List<Explained> rows =
                            run.entries().stream()
                                    .map(entry -> new Explained(entry, new HashMap<>()))
                                    .toList();
                    for (LoadKey rule : load.keys) {
                        Finding finding =
                                LoadKey.retrying(context, () -> check(load, run.keys(), rule));
                        Rule.ForeignKey key = rule.reference();
                        if (key == null) {
                            addDuplicates(load, rule, finding, run.keys(), rows);
                        } else if (!finding.broken.isEmpty()) {
                            addOrphans(rule, key, finding.broken, run.keys(), rows);
                        }
                    }
                    for (Explained row : rows) {
                        if (row.errors().isEmpty()) {
                            row.errors().add(overtaken(load.table, row.entry.line()));
                        }
                        action.accept(row, next[0]++);
                    }
                });
    }

    private void addDuplicates(
            TableLoad load, LoadKey rule, Finding finding, Batch keys, List<Explained> rows) {
        IndexDef index = ((UniqueEnforcer) rule.enforcer).index();
        if (KeyErrors.isUntold(index, load.table, context.catalog())) {
            return;
        }
        int[] firsts =
                listener.wantsCauses() && index.unique() && load.counts().rejected() > 1
                        ? keysOf(load).firstWith(index.oid(), index.key().of(keys), rows.size())
                        : null;
        for (int i = 0; i < rows.size(); i++) {
            if (finding.broken.contains(i)) {
                long line = load.lines.get(finding.rivals.getOrDefault(i, 0));
                addError(
                        rule,
                        keys,
                        i,
                        rows,
                        line == 0 ? "" : KeyErrors.rivalWasKept(load.places.apply(line)));
            } else if (firsts != null && firsts[i] != RejectedKeys.NONE) {
                long line = keysOf(load).line(firsts[i]);
                if (line < rows.get(i).entry.line()) {
                    addError(
                            rule,
                            keys,
                            i,
                            rows,
                            KeyErrors.rivalWasRejected(load.places.apply(line)));
                }
            }
        }
    }

    private void addOrphans(
            LoadKey rule,
            Rule.ForeignKey key,
            RoaringBitmap orphans,
            Batch keys,
            List<Explained> rows) {
        Integer position = positions.get(key.parentOid());
        if (position == null || loads.get(position).counts().rejected() == 0) {
            orphans.forEach((int i) -> addError(rule, keys, i, rows, ""));
            return;
        }
        TableLoad parent = loads.get(position);
        try (Arena arena = context.newArena()) {
            Vector[] wanted = new ParentKeys(key, parent.table, context.zone(), arena).of(keys);
            Vector[] own =
                    rule.enforcer.table().oid() == key.parentOid()
                            ? parent.table.index(key.parentIndexOid()).key().of(keys)
                            : null;
            int[] firsts = keysOf(parent).firstWith(key.parentIndexOid(), wanted, rows.size());
            for (int i : orphans.toArray()) {
                boolean hasKey = !ParentKeys.hasNull(wanted, i);
                if (hasKey && own != null && Keys.equal(wanted, i, own, i)) {
                    // The row is its own parent, and so would have one if it were kept.
                    continue;
                }
                if (!hasKey || firsts[i] == RejectedKeys.NONE) {
                    addError(rule, keys, i, rows, "");
                    continue;
                }
                String place = parent.places.apply(keysOf(parent).line(firsts[i]));
                SqlException error =
                        addError(rule, keys, i, rows, KeyErrors.parentWasRejected(place));
                if (error != null) {
                    rows.get(i).parents.put(error, RootCauses.row(position, firsts[i]));
                }
            }
        }
    }

    /** Returns null if the row has no values for the rule. */
    private @Nullable SqlException addError(
            LoadKey rule, Batch keys, int index, List<Explained> rows, String more) {
        Explained row = rows.get(index);
        if (!row.entry.rowErrors().canCheck(rule.enforcer.columns())) {
            return null;
        }
        SqlException error =
                KeyErrors.of(
                        rule.enforcer,
                        new OffendingRow(keys, index, row.entry.line() - 1, context),
                        more);
        row.errors().add(error);
        return error;
    }

    private void link(Explained row, long id) {
        for (SqlException error : row.errors()) {
            if (!row.parents.containsKey(error)) {
                roots.add(id, BrokenRule.of(error), RootCauses.OWN_FAULT);
                return;
            }
        }
        SqlException first = row.errors().get(0);
        roots.add(id, BrokenRule.of(first), Objects.requireNonNull(row.parents.get(first)));
    }

    private Map<SqlException, KnockOn> knockOns(Explained row, long id) {
        Map<SqlException, KnockOn> knockOns = new HashMap<>();
        for (SqlException error : row.errors()) {
            Long parent = row.parents.get(error);
            if (parent != null) {
                long root = roots.rootOf(parent);
                if (root != id || !roots.isBlamedForRing(root)) {
                    knockOns.put(
                            error,
                            new KnockOn(
                                    loadOf(parent).table,
                                    lineOf(parent),
                                    loadOf(root).table,
                                    lineOf(root),
                                    roots.ruleOf(root)));
                }
            }
        }
        return knockOns;
    }

    private TableLoad loadOf(long row) {
        return loads.get(RootCauses.loadOf(row));
    }

    private long lineOf(long row) {
        return keysOf(loadOf(row)).line(RootCauses.numberOf(row));
    }

    private RejectedKeys keysOf(TableLoad load) {
        return rejectedKeys.computeIfAbsent(load.table.oid(), oid -> new RejectedKeys(load));
    }

    private static Finding check(TableLoad load, Batch keys, LoadKey rule) {
        KeyCheck.Filter rivals =
                rule.reference() == null ? load.rivalsOf(keys) : KeyCheck.Filter.ALL;
        Finding finding = new Finding(new RoaringBitmap(), new HashMap<>());
        KeyCheck.Filter noting =
                (index, other, status) -> {
                    if (!rivals.counts(index, other, status)) {
                        return false;
                    }
                    finding.rivals.put(index, other);
                    return true;
                };
        rule.check(
                keys, rule.reference() == null ? noting : KeyCheck.Filter.ALL, finding.broken::add);
        return finding;
    }

    private static SqlException overtaken(TableDef table, long line) {
        return SqlState.SERIALIZATION_FAILURE
                .error(
                        "the row broke a key when it was read, but a trigger or another transaction has changed that key since")
                .withOffence(new Offence(table.name(), null, List.of(), List.of(), line - 1));
    }
}
