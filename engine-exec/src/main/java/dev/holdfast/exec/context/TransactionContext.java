package dev.holdfast.exec.context;

import dev.holdfast.core.store.Store;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.Times;
import dev.holdfast.exec.context.setting.Isolation;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What the statements of one transaction share: its catalog, its modes and what it has read. */
public final class TransactionContext {
    private final Store store;
    private final CommittedCatalog committed;
    private final SessionState session;
    private final Transaction transaction;
    private final CatalogOverlay overlay;
    private final TransactionSettings settings;
    private final boolean autoCommit;
    final long startTime = Times.timestamp(Instant.now());

    /** Held from the first query on, above READ COMMITTED. */
    @Nullable Snapshot fixedSnapshot;

    /** Null unless the transaction is serializable, and has begun its first query. */
    @Nullable SerializableReads reads;

    public TransactionContext(
            Store store, CommittedCatalog committed, SessionState session, boolean autoCommit) {
        this.store = store;
        this.committed = committed;
        this.session = session;
        this.autoCommit = autoCommit;
        this.transaction = store.transactions().begin(session.interrupts());
        this.overlay = new CatalogOverlay(transaction);
        this.settings = new TransactionSettings(session);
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

    /** Whether the transaction is one statement by itself. */
    public boolean isAutoCommit() {
        return autoCommit;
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
