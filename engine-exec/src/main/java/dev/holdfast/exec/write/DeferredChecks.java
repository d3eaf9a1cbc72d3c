package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.exec.constraint.KeyEnforcer;
import dev.holdfast.exec.constraint.ReferencedKeyEnforcer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The checks that one transaction has put off, and what SET CONSTRAINTS has said in it. */
public final class DeferredChecks {
    /** {@code all} is null until SET CONSTRAINTS ALL, and {@code named} overrides it by OID. */
    private record Modes(@Nullable Boolean all, Map<Integer, Boolean> named) {}

    private static final class Pending {
        final KeyEnforcer enforcer;
        final RoaringBitmap rows = new RoaringBitmap();

        /** The rows added since the last savepoint, which one undo takes out together. */
        @Nullable RoaringBitmap recent;

        Pending(KeyEnforcer enforcer) {
            this.enforcer = enforcer;
        }
    }

    private final Transaction transaction;
    private final Map<Long, Pending> pending = new LinkedHashMap<>(0);
    private Modes modes = new Modes(null, Map.of());

    public DeferredChecks(Transaction transaction) {
        this.transaction = transaction;
    }

    public boolean isEmpty() {
        return pending.isEmpty();
    }

    public boolean defers(KeyEnforcer enforcer) {
        return enforcer.timing() != ConstraintDef.Timing.NOT_DEFERRABLE
                && defers(enforcer.constraintOid(), enforcer.timing());
    }

    public boolean defers(ConstraintDef constraint) {
        return constraint.timing() != ConstraintDef.Timing.NOT_DEFERRABLE
                && defers(constraint.oid(), constraint.timing());
    }

    public boolean defers(AssertionDef assertion) {
        return assertion.timing() != ConstraintDef.Timing.NOT_DEFERRABLE
                && defers(assertion.oid(), assertion.timing());
    }

    private boolean defers(int deferrable, ConstraintDef.Timing timing) {
        Boolean said = modes.named.getOrDefault(deferrable, modes.all);
        return said != null ? said : timing == ConstraintDef.Timing.INITIALLY_DEFERRED;
    }

    /** The error for redefining a table on which a constraint has yet to be checked. */
    public static SqlException stillPending(TableDef table, String constraint) {
        return SqlState.OBJECT_IN_USE
                .error(
                        "cannot alter, truncate or drop \""
                                + table.name()
                                + "\" because it has pending trigger events")
                .withDetail("The constraint \"" + constraint + "\" is still to be checked.")
                .withHint("Run SET CONSTRAINTS ALL IMMEDIATE first.");
    }

    /** Throws if a check is pending on a table that is about to be redefined. */
    public void requireNoneOn(int oid) {
        for (Pending check : pending.values()) {
            if (check.enforcer.table().oid() == oid) {
                throw stillPending(check.enforcer.table(), check.enforcer.name());
            }
        }
    }

    /**
     * Whether pending checks can outlast a change: one that renames, or that drops a rule along
     * with something else.
     */
    public static boolean survive(TableDef old, TableDef table) {
        return old.storeId() == table.storeId()
                && old.width() == table.width()
                && old.indexes().size() == table.indexes().size()
                && old.constraints().size() >= table.constraints().size();
    }

    /** SET CONSTRAINTS, for the constraints with these OIDs or, if there is no list, for all. */
    public void set(@Nullable List<Integer> constraints, boolean deferred, WriteContext context) {
        Modes before = modes;
        onUndo(() -> modes = before);
        if (constraints == null) {
            modes = new Modes(deferred, Map.of());
        } else {
            Map<Integer, Boolean> named = new HashMap<>(before.named);
            constraints.forEach(oid -> named.put(oid, deferred));
            modes = new Modes(before.all, named);
        }
        context.triggers().fireDeferred(trigger -> !defers(trigger), context);
        check(enforcer -> !defers(enforcer), context);
    }

    public void checkAll(WriteContext context) {
        context.triggers().fireDeferred(trigger -> true, context);
        check(enforcer -> true, context);
    }

    public void noteSavepoint() {
        pending.values().forEach(check -> check.recent = null);
    }

    /** The rows that the enforcer has yet to check, if any. */
    public @Nullable RoaringBitmap rowsOf(KeyEnforcer enforcer) {
        Pending check = pending.get(enforcer.id());
        return check == null ? null : check.rows;
    }

    /** Takes over rows from a statement that can no longer fail. */
    public void add(KeyEnforcer enforcer, RoaringBitmap rows) {
        boolean first = !pending.containsKey(enforcer.id());
        Pending check = pending.computeIfAbsent(enforcer.id(), id -> new Pending(enforcer));
        if (check.recent == null) {
            RoaringBitmap recent = new RoaringBitmap();
            check.recent = recent;
            onUndo(
                    () -> {
                        transaction.unpark(enforcer.id(), recent);
                        check.rows.andNot(recent);
                        check.recent = null;
                        if (first) {
                            pending.remove(enforcer.id());
                        }
                    });
        }
        check.recent.or(rows);
        check.rows.or(rows);
        transaction.park(enforcer.id(), rows);
    }

    /**
     * Deleted children and keys need no check. A deleted parent is the very thing that its check
     * reads.
     */
    public void release(Table table, RoaringBitmap deleted) {
        List<Pending> checks =
                pending.values().stream()
                        .filter(check -> check.enforcer.table().storeId() == table.id())
                        .toList();
        for (Pending check : checks) {
            if (check.enforcer instanceof ReferencedKeyEnforcer) {
                deleted.andNot(check.rows);
            }
        }
        for (Pending check : checks) {
            check.rows.andNot(deleted);
            transaction.unpark(check.enforcer.id(), deleted);
        }
    }

    private void check(Predicate<KeyEnforcer> due, WriteContext context) {
        for (Pending check : List.copyOf(pending.values())) {
            KeyEnforcer enforcer = check.enforcer;
            if (due.test(enforcer)) {
                pending.remove(enforcer.id());
                onUndo(
                        () -> {
                            pending.put(enforcer.id(), check);
                            transaction.park(enforcer.id(), check.rows);
                        });
                current(enforcer, context)
                        .ifPresent(
                                rule -> {
                                    RoaringBitmap violators =
                                            rule.violators(check.rows, context.tables());
                                    if (!violators.isEmpty()) {
                                        throw rule.explainStored(
                                                violators.first(), -1, context.tables());
                                    }
                                });
            }
        }
    }

    /**
     * The rule as it is defined by now. It may have been renamed or dropped, or withdrawn by a
     * transaction that was adding it online.
     */
    private static Optional<? extends KeyEnforcer> current(
            KeyEnforcer enforcer, WriteContext context) {
        TableDef table = context.catalog().table(enforcer.table().oid());
        if (enforcer instanceof ReferencedKeyEnforcer) {
            return context.catalog().referencesTo(table.oid()).stream()
                    .filter(
                            reference ->
                                    reference.constraint().oid() == enforcer.constraintOid()
                                            && reference.constraint().enforced())
                    .map(
                            reference ->
                                    ReferencedKeyEnforcer.of(
                                            table, reference, Rule.ActionKind.NO_ACTION))
                    .findFirst();
        }
        return context.rules(table).keys().stream()
                .filter(rule -> rule.id() == enforcer.id())
                .findFirst();
    }

    private void onUndo(Runnable undo) {
        transaction.record(Change.undoneBy(undo));
    }
}
