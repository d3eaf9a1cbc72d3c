package dev.holdfast.exec.context;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.store.Store;
import dev.holdfast.core.txn.LockMode;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.exec.context.setting.Isolation;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the statements of one transaction share: its catalog, its modes and what it has read. */
public final class TransactionContext {
    private static final AtomicLong LAST_NUMBER = new AtomicLong();

    /** 0 until it is asked for. */
    private long number;

    final List<TriggerCall> runningTriggers = new ArrayList<>(0);
    int runningActions;
    private final Store store;
    private final CommittedCatalog committed;
    private final SessionState session;
    private final Transaction transaction;
    private final CatalogOverlay overlay;
    private final TransactionSettings settings;
    private final boolean autoCommit;
    private final Supplier<RoutineRunner> routineSource;
    private @Nullable RoutineRunner routines;

    /** The statements that are waiting for a routine's statement to end, outermost first. */
    private final List<TableAccess> suspended = new ArrayList<>(0);

    /** The call of a routine that an assertion is making, if any. */
    Expr.@Nullable Call callOfAssertion;

    final long startTime;

    /** Held from the first query on, above READ COMMITTED. */
    @Nullable Snapshot fixedSnapshot;

    /** Null unless the transaction is serializable, and has begun its first query. */
    @Nullable SerializableReads reads;

    public TransactionContext(
            Store store,
            CommittedCatalog committed,
            SessionState session,
            boolean autoCommit,
            Supplier<RoutineRunner> routineSource) {
        this.routineSource = routineSource;
        this.store = store;
        this.committed = committed;
        this.session = session;
        this.startTime = session.now();
        this.autoCommit = autoCommit;
        this.transaction = store.transactions().begin(session.interrupts());
        this.overlay = new CatalogOverlay(transaction);
        this.settings = new TransactionSettings(session);
        if (session.advisoryLocks != null) {
            session.transaction = transaction;
        }
    }

    public Store store() {
        return store;
    }

    public CommittedCatalog committed() {
        return committed;
    }

    public SessionState session() {
        return session;
    }

    public Transaction transaction() {
        return transaction;
    }

    public CatalogOverlay overlay() {
        return overlay;
    }

    public TransactionSettings settings() {
        return settings;
    }

    /** Whether the running statement is the whole transaction. */
    public boolean isAutoCommit() {
        return autoCommit && suspended.isEmpty();
    }

    /** When it began, as a stored timestamp. */
    public long startTime() {
        return startTime;
    }

    /**
     * Numbers follow the clock, in microseconds, so that they go on rising when the database is
     * opened again.
     */
    public synchronized long number() {
        if (number == 0) {
            long now = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
            number = LAST_NUMBER.updateAndGet(last -> Math.max(last + 1, now));
        }
        return number;
    }

    public RoutineRunner routines() {
        if (routines == null) {
            routines = routineSource.get();
        }
        return routines;
    }

    /** Notes that a statement has called a routine, which is about to run one of its own. */
    public void suspend(TableAccess statement) {
        if (statement.beforeRoutines == null) {
            statement.beforeRoutines = statement.catalog();
        }
        suspended.add(statement);
        transaction.setNesting(suspended.size());
    }

    public void resumeSuspended() {
        suspended.remove(suspended.size() - 1);
        transaction.setNesting(suspended.size());
    }

    /**
     * Throws if a routine would redefine a table that its caller is writing, or write one that its
     * caller is redefining.
     */
    void requireUnusedByCallers(int oid, LockMode mode) {
        for (int i = 0; i < suspended.size(); i++) {
            if (suspended.get(i).conflictsWith(oid, mode)
                    && suspended.get(i).catalog().find(oid) instanceof TableDef table) {
                throw inUse(table);
            }
        }
    }

    /**
     * Throws if a routine would redefine a table that a foreign key ties to one which its caller is
     * writing. The caller's checks and actions would go on with the old definition.
     */
    public void requireNoCallerChecks(TableDef table, Catalog catalog) {
        if (suspended.isEmpty()) {
            return;
        }
        List<TableDef> tied = new ArrayList<>();
        catalog.referencesTo(table.oid()).forEach(reference -> tied.add(reference.child()));
        for (ConstraintDef constraint : table.constraints()) {
            if (constraint.rule() instanceof Rule.ForeignKey key
                    && catalog.find(key.parentOid()) instanceof TableDef parent) {
                tied.add(parent);
            }
        }
        for (TableDef other : tied) {
            for (TableAccess caller : suspended) {
                if (caller.conflictsWith(other.oid(), LockMode.EXCLUSIVE)) {
                    throw inUse(table)
                            .withDetail(
                                    "A foreign key ties it to \""
                                            + other.name()
                                            + "\", which is being written.");
                }
            }
        }
    }

    static SqlException inUse(TableDef table) {
        return SqlState.OBJECT_IN_USE.error(
                "cannot change \""
                        + table.name()
                        + "\" because it is being used by active queries in this session");
    }

    /** Fixes the transaction's modes and, above READ COMMITTED, its snapshot. */
    public void beginQuery() {
        settings.fixModes();
        if (fixedSnapshot == null && settings.isolation() != Isolation.READ_COMMITTED) {
            fixedSnapshot = store.transactions().hold(transaction);
            if (settings.isolation() == Isolation.SERIALIZABLE) {
                reads = new SerializableReads(fixedSnapshot, committed);
            }
        }
    }

    public WriteConflictHandler newConflictHandler() {
        return new WriteConflictHandler(transaction, fixedSnapshot != null);
    }

    /**
     * For one who is about to report on the latest rows, which must not contradict what a
     * serializable transaction has read.
     */
    public void requireCurrentReads() {
        if (reads != null) {
            reads.requireCurrent();
        }
    }

    /** Commits, or rolls back and throws. */
    public void commit() {
        if (reads == null) {
            publish();
        } else {
            reads.commit(this::publish, () -> store.rollback(transaction));
        }
    }

    /** To be called after the commit or the rollback. */
    public void end() {
        if (session.advisoryLocks != null) {
            session.transaction = null;
            session.advisoryLocks.releaseAll(session, transaction);
        }
        settings.end();
        if (fixedSnapshot != null) {
            store.transactions().release(fixedSnapshot);
            fixedSnapshot = null;
        }
    }

    private void publish() {
        store.commit(
                transaction,
                session.settings().synchronousCommit(),
                () -> overlay.publishTo(committed));
        settings.keep();
    }
}
