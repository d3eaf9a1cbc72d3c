package dev.holdfast.exec.run;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.LockMode;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.action.DeferredChecks;
import dev.holdfast.exec.function.Context;
import dev.holdfast.exec.function.Sequences;
import dev.holdfast.exec.trigger.TriggerQueue;
import dev.holdfast.exec.write.EndOfStatement;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One run of one statement: its snapshot, its parameters, and the buffers that it owns. */
public final class Execution implements Context, AutoCloseable {
    private final Work work;
    private final Engine engine;
    private final Arena arena;

    private final EndOfStatement endOfStatement;
    private final Nesting nesting;
    private final Catalog base;

    /** These change when a {@link Repeatable} command runs again. */
    private List<@Nullable Object> parameters;

    private Snapshot snapshot;
    private long startTime;
    private Contention contention;
    private boolean holdsSnapshot;

    Execution(Work work, Catalog base, List<@Nullable Object> parameters, Contention contention) {
        this.contention = contention;
        this.work = work;
        this.engine = work.session().engine();
        this.base = base;
        this.parameters = parameters;
        this.snapshot = work.holdSnapshot();
        this.arena = engine.store().vectors().arena();
        this.endOfStatement = new EndOfStatement(this);
        this.startTime = Times.timestamp(Instant.now());
        this.nesting = new Nesting(this);
        this.holdsSnapshot = true;
        arena.onClose(this::pause);
    }

    /** One run of a subquery of {@code outer}, with an arena of its own. */
    public Execution(Execution outer, List<@Nullable Object> arguments) {
        this.work = outer.work;
        this.engine = outer.engine;
        this.base = outer.base;
        this.parameters = outer.parameters;
        this.snapshot = outer.snapshot;
        this.arena = outer.newArena();
        this.endOfStatement = outer.endOfStatement;
        this.startTime = outer.startTime;
        this.contention = outer.contention;
        this.nesting = outer.nesting.with(arguments);
    }

    public Nesting nesting() {
        return nesting;
    }

    public Engine engine() {
        return engine;
    }

    public Transaction transaction() {
        return work.transaction();
    }

    public Snapshot snapshot() {
        return snapshot;
    }

    /** Owns what lasts as long as the statement and its result. */
    public Arena arena() {
        return arena;
    }

    /** An arena for a shorter piece of work, which the caller closes. */
    public Arena newArena() {
        return engine.store().vectors().arena();
    }

    public Settings settings() {
        return work.session().settings();
    }

    public EndOfStatement endOfStatement() {
        return endOfStatement;
    }

    /** Whether the statement is a transaction by itself. */
    public boolean isAutoCommit() {
        return work.isAutoCommit();
    }

    public DeferredChecks deferred() {
        return work.deferred();
    }

    public TriggerQueue triggers() {
        return work.triggers();
    }

    public Contention contention() {
        return contention;
    }

    public TransactionSettings transactionSettings() {
        return work.settings();
    }

    /**
     * The rows that an action or an upsert may change: the latest, unless the transaction has one
     * snapshot throughout.
     */
    public Snapshot writingView() {
        return new Snapshot(
                transaction(),
                contention.hasFixedSnapshot() ? snapshot.stamp() : transaction().newestCommit(),
                Integer.MAX_VALUE);
    }

    /**
     * The table's rows, for the statement's snapshot. A serializable transaction counts as having
     * read them.
     */
    public Table stored(TableDef table) {
        Table stored = storedForWriting(table);
        if (contention.hasFixedSnapshot() && !stored.serves(snapshot)) {
            throw Contention.concurrentUpdate()
                    .withDetail(
                            "Another transaction rewrote or truncated \""
                                    + table.name()
                                    + "\" after this one took its snapshot.");
        }
        work.noteRead(table, stored);
        return stored;
    }

    /**
     * For one who is about to tell a verdict on the latest rows, which must not contradict what a
     * serializable transaction has read.
     */
    public void requireCurrentReads() {
        work.requireCurrentReads();
    }

    /** Throws in a read-only transaction. */
    public void requireWritable(String statement) {
        if (work.settings().isReadOnly()) {
            throw SqlState.READ_ONLY_SQL_TRANSACTION.error(
                    "cannot execute " + statement + " in a read-only transaction");
        }
    }

    /**
     * The table's rows, to change them or to check a rule, neither of which depends on a snapshot.
     */
    public Table storedForWriting(TableDef table) {
        return engine.store().structures().table(table.storeId());
    }

    /** Called before a statement opens a file that it names. */
    public void requireFileAccess() {
        if (!work.session().fileAccess) {
            throw SqlState.INSUFFICIENT_PRIVILEGE.error(
                    "permission denied: access to files is turned off for this connection");
        }
    }

    /** Throws if the statement was cancelled. Called once per batch. */
    public void checkInterrupts() {
        work.session().interrupts().check();
    }

    /**
     * Keeps the table's definition as it is until the transaction ends, so that its rows may be
     * written.
     */
    public void lockRows(TableDef table) {
        if (table.isSystem()) {
            throw SqlState.INSUFFICIENT_PRIVILEGE.error(
                    "permission denied: \"" + table.name() + "\" is a system catalog");
        }
        lock(table.oid(), LockMode.SHARED);
    }

    /**
     * Takes a lock on an OID or a name. If the catalog has changed meanwhile, the statement starts
     * over.
     */
    public void lock(Object key, LockMode mode) {
        requireWritable("a change of data or definitions");
        if (mode == LockMode.EXCLUSIVE) {
            triggers().requireOutside("change definitions or truncate a table");
        }
        engine.store().requireWritable();
        transaction().lock(key, mode);
        requireCurrentCatalog();
    }

    /** Changes this transaction's catalog. The caller holds the definition's lock. */
    public void define(int oid, @Nullable Definition definition) {
        if (!(definition instanceof TableDef table
                && catalog().find(oid) instanceof TableDef old
                && DeferredChecks.survive(old, table))) {
            deferred().requireNoneOn(oid);
        }
        triggers().requireNoneOn(oid);
        engine.storage().write(transaction(), oid, definition, catalog());
        work.overlay().put(oid, definition);
    }

    /** Has a temporary table dropped as the transaction commits, if it still exists then. */
    public void dropOnCommit(int oid) {
        work.dropOnCommit(oid);
    }

    public int nextOid() {
        return engine.storage().nextOid(transaction());
    }

    @Override
    public Catalog catalog() {
        return work.overlay().over(base);
    }

    @Override
    public ZoneId zone() {
        return settings().zone();
    }

    @Override
    public long transactionTime() {
        return work.startTime();
    }

    @Override
    public long statementTime() {
        return startTime;
    }

    @Override
    public @Nullable Object parameter(int number) {
        return number < 0 ? nesting.argument(number) : parameters.get(number);
    }

    @Override
    public @Nullable Object subquery(Expr.Subquery.Body body, List<@Nullable Object> arguments) {
        return ((Nesting.Evaluable) body).evaluate(this, arguments);
    }

    @Override
    public @Nullable String setting(String name) {
        return work.settings().show(name);
    }

    @Override
    public void changeSetting(String name, @Nullable String value, boolean local) {
        work.settings().set(name, value, local);
    }

    @Override
    public Sequences sequences() {
        return new SessionSequences(this, work.session());
    }

    @Override
    public void close() {
        arena.close();
    }

    /** Lets go of the snapshot and keeps the buffers. */
    void pause() {
        if (holdsSnapshot) {
            holdsSnapshot = false;
            engine.store().transactions().release(snapshot);
        }
    }

    /** Becomes a new run of the same command, which was bound to the same catalog. */
    Execution resume(List<@Nullable Object> newParameters, Contention newContention) {
        parameters = newParameters;
        contention = newContention;
        startTime = Times.timestamp(Instant.now());
        snapshot = work.holdSnapshot();
        holdsSnapshot = true;
        return this;
    }

    /** Once this has passed, the snapshot keeps alive everything that the catalog names. */
    void requireCurrentCatalog() {
        if (engine.committedCatalog() != base) {
            throw new StaleCatalog();
        }
    }
}
