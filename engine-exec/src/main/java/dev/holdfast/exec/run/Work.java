package dev.holdfast.exec.run;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.table.Folding;
import dev.holdfast.core.table.RowLocks;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.TransactionManager;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.type.Times;
import dev.holdfast.exec.action.DeferredChecks;
import dev.holdfast.exec.schema.TemporaryObjects;
import dev.holdfast.exec.trigger.TriggerQueue;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One SQL transaction: a transaction of the store, with its own view of the catalog. */
public final class Work {
    private final SessionState session;
    private final Engine engine;
    private final Transaction transaction;
    private final long startTime = Times.timestamp(Instant.now());
    private final CatalogOverlay overlay;
    private final boolean autoCommit;
    private final DeferredChecks deferred;
    private final TriggerQueue triggers;
    private final TransactionSettings settings;
    private @Nullable Folding folding;
    private final Standby standby = new Standby();

    /** The tables that a serializable transaction has read, with their OIDs. */
    private final Map<Table, Integer> read = new HashMap<>(0);

    private final List<Integer> droppedOnCommit = new ArrayList<>(0);

    /** Held from the first query on, above READ COMMITTED. */
    private @Nullable Snapshot fixedSnapshot;

    /** A point to roll back to. */
    public record Savepoint(Transaction.Savepoint changes, TransactionSettings.State settings) {}

    /** A transaction for one statement. */
    public Work(SessionState session) {
        this(session, true);
    }

    public Work(SessionState session, boolean autoCommit) {
        this.autoCommit = autoCommit;
        this.session = session;
        this.engine = session.engine();
        this.transaction = engine.store().transactions().begin(session.interrupts());
        this.overlay = new CatalogOverlay(transaction);
        this.deferred = new DeferredChecks(transaction);
        this.triggers = new TriggerQueue(this, transaction, session);
        this.settings = new TransactionSettings(session);
    }

    /** The catalog as a statement that started now would see it. */
    public Catalog catalog() {
        return overlay.over(engine.committedCatalog());
    }

    public TransactionSettings settings() {
        return settings;
    }

    /** Runs a statement. If it fails, nothing of it is left. */
    public Result run(Command.Source source) {
        settings.fixModes();
        if (fixedSnapshot == null && settings.isolation() != Isolation.READ_COMMITTED) {
            fixedSnapshot = engine.store().transactions().hold(transaction);
        }
        return runAside(source);
    }

    /** Runs a statement that does not count as the transaction's first query, such as SHOW. */
    public Result runAside(Command.Source source) {
        Transaction.Savepoint start = transaction.savepoint();
        try {
            while (true) {
                Contention contention = new Contention(transaction, fixedSnapshot != null);
                try {
                    return attempt(source, contention);
                } catch (StaleSnapshot stale) {
                    RowLocks.undoKeepingLocks(transaction, start);
                } catch (WriteConflict conflict) {
                    contention.requireRecoverable(conflict);
                    transaction.rollbackTo(start);
                    transaction.await(conflict.blocker());
                } catch (StaleCatalog stale) {
                    transaction.rollbackTo(start);
                }
                session.interrupts().check();
            }
        } catch (RuntimeException | Error e) {
            transaction.rollbackTo(start);
            throw e;
        }
    }

    public Savepoint savepoint() {
        deferred.noteSavepoint();
        return new Savepoint(transaction.savepoint(), settings.state());
    }

    /**
     * Forgets what only a rollback to an older savepoint, or a result that is closed, could have
     * needed. To be called between statements.
     */
    public void fold(Savepoint newest, Collection<Cursor> results) {
        if (folding == null) {
            folding = new Folding(transaction, deferred::release);
        }
        folding.fold(
                newest.changes,
                () ->
                        results.isEmpty()
                                ? new int[0]
                                : results.stream()
                                        .filter(result -> !result.isClosed())
                                        .map(Cursor::snapshot)
                                        .filter(snapshot -> snapshot.transaction() == transaction)
                                        .mapToInt(Snapshot::command)
                                        .toArray());
    }

    public void rollbackTo(Savepoint savepoint) {
        transaction.rollbackTo(savepoint.changes);
        settings.restore(savepoint.settings);
    }

    /** Judges what was deferred, and commits. If either fails, the transaction is rolled back. */
    public void commit() {
        try {
            if (!deferred.isEmpty() || triggers.hasDeferred() || !droppedOnCommit.isEmpty()) {
                runAside(
                        catalog ->
                                execution -> {
                                    deferred.judgeAll(execution);
                                    TemporaryObjects.drop(
                                            execution,
                                            definition ->
                                                    droppedOnCommit.contains(definition.oid()));
                                    return Result.of("COMMIT");
                                });
            }
        } catch (RuntimeException | Error e) {
            rollback();
            throw e;
        }
        try {
            if (fixedSnapshot != null && settings.isolation() == Isolation.SERIALIZABLE) {
                SerialOrder.commit(fixedSnapshot, read, this, this::publish);
            } else {
                publish();
            }
        } finally {
            end();
        }
    }

    public void rollback() {
        engine.store().rollback(transaction);
        end();
    }

    SessionState session() {
        return session;
    }

    Transaction transaction() {
        return transaction;
    }

    boolean isAutoCommit() {
        return autoCommit;
    }

    long startTime() {
        return startTime;
    }

    CatalogOverlay overlay() {
        return overlay;
    }

    TriggerQueue triggers() {
        return triggers;
    }

    DeferredChecks deferred() {
        return deferred;
    }

    /** The snapshot of a statement that starts now, which the caller releases. */
    Snapshot holdSnapshot() {
        TransactionManager transactions = engine.store().transactions();
        return fixedSnapshot == null
                ? transactions.hold(transaction)
                : transactions.hold(transaction, fixedSnapshot.stamp());
    }

    void dropOnCommit(int oid) {
        droppedOnCommit.add(oid);
    }

    void noteRead(TableDef table, Table stored) {
        if (settings.isolation() == Isolation.SERIALIZABLE && !table.isSystem()) {
            read.put(stored, table.oid());
        }
    }

    void requireCurrentReads() {
        if (fixedSnapshot != null && !read.isEmpty()) {
            SerialOrder.requireCurrent(fixedSnapshot, read, this);
        }
    }

    private void publish() {
        engine.store()
                .commit(
                        transaction,
                        session.settings().synchronousCommit(),
                        () -> engine.publish(overlay.changes()));
        settings.keep();
    }

    private void end() {
        standby.close();
        triggers.close();
        settings.end();
        if (fixedSnapshot != null) {
            engine.store().transactions().release(fixedSnapshot);
            fixedSnapshot = null;
        }
    }

    private Result attempt(Command.Source source, Contention contention) {
        transaction.nextCommand();
        Catalog base = engine.committedCatalog();
        Command command = source.bind(overlay.over(base));
        List<@Nullable Object> parameters = source.parameters();
        Standby.Entry ready = standby.take(command);
        Execution execution =
                ready == null
                        ? new Execution(this, base, parameters, contention)
                        : ready.execution().resume(parameters, contention);
        try {
            execution.requireCurrentCatalog();
            if (ready == null
                    && !autoCommit
                    && command instanceof Repeatable repeatable
                    && repeatable.keepsItsBuffers()) {
                ready = new Standby.Entry(execution, repeatable.open(execution));
            }
            Result result = ready == null ? command.run(execution) : ready.command().get();
            contention.requireFresh();
            execution.endOfStatement().run();
            if (ready != null && execution.endOfStatement().canRunAgain()) {
                standby.put(command, ready);
            } else if (result.rows() == null) {
                execution.close();
            }
            return result;
        } catch (RuntimeException | Error e) {
            execution.close();
            // A fault in the data may be one of values that have changed since.
            if (e instanceof SqlException error && error.state().code().startsWith("2")) {
                contention.requireFresh();
                if (SerialOrder.dependsOnLatestRows(error)) {
                    requireCurrentReads();
                }
            }
            throw e;
        }
    }
}
