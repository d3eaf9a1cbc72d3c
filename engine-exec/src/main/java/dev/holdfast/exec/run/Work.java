package dev.holdfast.exec.run;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.type.Times;
import java.time.Instant;

/** One SQL transaction: a transaction of the store, with its own view of the catalog. */
public final class Work {
    private final SessionState session;
    private final Engine engine;
    private final Transaction transaction;
    private final long startTime = Times.timestamp(Instant.now());
    private final CatalogOverlay overlay;

    public Work(SessionState session) {
        this.session = session;
        this.engine = session.engine();
        this.transaction = engine.store().transactions().begin(session.interrupts());
        this.overlay = new CatalogOverlay(transaction);
    }

    /** The catalog as a statement that started now would see it. */
    public Catalog catalog() {
        return overlay.over(engine.committedCatalog());
    }

    /** Runs a statement. If it fails, nothing of it is left. */
    public Result run(Command.Source source) {
        Transaction.Savepoint start = transaction.savepoint();
        while (true) {
            try {
                return attempt(source, start);
            } catch (WriteConflict conflict) {
                transaction.await(conflict.blocker());
            } catch (StaleCatalog stale) {
                session.interrupts().check();
            }
        }
    }

    public void commit() {
        engine.store()
                .commit(
                        transaction,
                        session.settings().synchronousCommit(),
                        () -> engine.publish(overlay.changes()));
    }

    public void rollback() {
        engine.store().rollback(transaction);
    }

    SessionState session() {
        return session;
    }

    Transaction transaction() {
        return transaction;
    }

    long startTime() {
        return startTime;
    }

    CatalogOverlay overlay() {
        return overlay;
    }

    private Result attempt(Command.Source source, Transaction.Savepoint start) {
        transaction.nextCommand();
        Catalog base = engine.committedCatalog();
        Command command = source.bind(overlay.over(base));
        Execution execution = new Execution(this, base, source.parameters());
        try {
            execution.requireCurrentCatalog();
            Result result = command.run(execution);
            execution.endOfStatement().run();
            if (result.rows() == null) {
                execution.close();
            }
            return result;
        } catch (RuntimeException | Error e) {
            execution.close();
            transaction.rollbackTo(start);
            throw e;
        }
    }
}
