package dev.holdfast.exec.context;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.LockMode;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.TransactionManager;
import dev.holdfast.core.vector.Arena;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One statement's way to the stored tables: its snapshot, its version of the catalog, and its
 * locks. It is all that a key check needs.
 */
public final class TableAccess {
    private static final int[] NONE = {};

    final TransactionContext owner;
    private final Catalog base;

    /** These change when a command that was kept open runs again. */
    private Snapshot snapshot;

    private WriteConflictHandler conflicts;
    private boolean holdsSnapshot;

    /** The catalog as it was when a routine first ran a statement for this one. Null until then. */
    @Nullable Catalog beforeRoutines;

    /** The OIDs that the statement has locked, each negated if it was to redefine it. */
    private int[] locked = NONE;

    /** Whether it reads the latest commits, whatever the isolation level. */
    private final boolean latest;

    /**
     * Holds a snapshot until {@link #pause}. {@code base} is the committed catalog that the
     * statement was bound to.
     */
    public TableAccess(TransactionContext owner, Catalog base, WriteConflictHandler conflicts) {
        this(owner, base, conflicts, false);
    }

    private TableAccess(
            TransactionContext owner,
            Catalog base,
            WriteConflictHandler conflicts,
            boolean latest) {
        this.latest = latest;
        this.owner = owner;
        this.base = base;
        this.conflicts = conflicts;
        this.snapshot = holdSnapshot();
    }

    /**
     * A way to the same tables for checking a rule. It sees every commit so far and all of the
     * transaction's own writes.
     */
    public TableAccess latest() {
        transaction().nextCommand();
        return new TableAccess(owner, base, conflicts, true);
    }

    boolean checksRule() {
        return latest;
    }

    public Transaction transaction() {
        return owner.transaction();
    }

    public Catalog catalog() {
        return owner.overlay().over(base);
    }

    public ZoneId zone() {
        return owner.session().settings().zone();
    }

    public Snapshot snapshot() {
        return snapshot;
    }

    public WriteConflictHandler conflicts() {
        return conflicts;
    }

    /** An arena for a piece of the statement's work, which the caller closes. */
    public Arena newArena() {
        return owner.store().vectors().arena();
    }

    public long memoryBudget() {
        return owner.store().cache().budget();
    }

    /** Throws if the statement was cancelled. Called once per batch. */
    public void checkInterrupts() {
        owner.session().interrupts().check();
    }

    /**
     * The rows that an action or an upsert may change: the latest, unless the transaction has one
     * snapshot throughout.
     */
    public Snapshot writingView() {
        return new Snapshot(
                transaction(),
                conflicts.hasFixedSnapshot() ? snapshot.stamp() : transaction().newestCommit(),
                Integer.MAX_VALUE);
    }

    /**
     * The table's rows, for the statement's snapshot. A serializable transaction counts as having
     * read them.
     */
    public Table stored(TableDef table) {
        if (owner.callOfAssertion != null) {
            // No change of this table would have the assertion checked.
            throw SqlState.INVALID_OBJECT_DEFINITION
                    .error(
                            "function "
                                    + RoutineDef.calledBy(owner.callOfAssertion, catalog())
                                            .signature()
                                    + " cannot read table \""
                                    + table.name()
                                    + "\" for an assertion")
                    .withHint("Read the table in the assertion's condition, or in a view.");
        }
        Table stored = storedForWriting(table);
        if (conflicts.hasFixedSnapshot() && !stored.serves(snapshot)) {
            throw WriteConflictHandler.concurrentUpdate()
                    .withDetail(
                            "Another transaction rewrote or truncated \""
                                    + table.name()
                                    + "\" after this one took its snapshot.");
        }
        if (owner.reads != null && !latest && !table.isSystem()) {
            owner.reads.add(stored, table.oid());
        }
        return stored;
    }

    /**
     * The table's rows, to change them or to check a rule, neither of which depends on a snapshot.
     */
    public Table storedForWriting(TableDef table) {
        return owner.store().structures().table(table.storeId());
    }

    /** Throws in a read-only transaction. */
    public void requireWritable(String statement) {
        if (owner.settings().isReadOnly()) {
            throw SqlState.READ_ONLY_SQL_TRANSACTION.error(
                    "cannot execute " + statement + " in a read-only transaction");
        }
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
        if (table.isPartition()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "writing to partition \"" + table.name() + "\" in this way is not supported");
        }
        requireAsBound(table);
        lock(table.oid(), LockMode.SHARED);
        List<AssertionDef> assertions = catalog().assertions();
        for (int i = 0; i < assertions.size(); i++) {
            if (assertions.get(i).tables().contains(table.oid())) {
                lockTablesOf(assertions.get(i));
            }
        }
    }

    /**
     * A part of a statement that starts late must not write by a definition which a routine has
     * replaced meanwhile.
     */
    @SuppressWarnings("ReferenceEquality") // A definition's identity is its version.
    private void requireAsBound(TableDef table) {
        Definition bound = beforeRoutines == null ? null : beforeRoutines.find(table.oid());
        if (bound != null && bound != catalog().find(table.oid()) && !hasLocked(-table.oid())) {
            throw TransactionContext.inUse(table);
        }
    }

    /**
     * Keeps the definitions of the tables that an assertion reads as they are, so that it can be
     * checked.
     */
    public void lockTablesOf(AssertionDef assertion) {
        assertion.tables().forEach(oid -> lock(oid, LockMode.SHARED));
    }

    /**
     * Takes a lock on an OID or a name. If the catalog has changed meanwhile, the statement starts
     * over.
     */
    public void lock(Object key, LockMode mode) {
        requireWritable("a change of data or definitions");
        owner.store().requireWritable();
        if (key instanceof Integer oid) {
            owner.requireUnusedByCallers(oid, mode);
            noteLocked(mode == LockMode.SHARED ? oid : -oid);
        }
        transaction().lock(key, mode);
        requireCurrentCatalog();
    }

    boolean conflictsWith(int oid, LockMode mode) {
        return hasLocked(-oid) || (mode != LockMode.SHARED && hasLocked(oid));
    }

    private void noteLocked(int entry) {
        int place = Arrays.binarySearch(locked, entry);
        if (place < 0) {
            int[] grown = Arrays.copyOf(locked, locked.length + 1);
            System.arraycopy(locked, ~place, grown, ~place + 1, locked.length - ~place);
            grown[~place] = entry;
            locked = grown;
        }
    }

    private boolean hasLocked(int entry) {
        return Arrays.binarySearch(locked, entry) >= 0;
    }

    /** Once this has passed, the snapshot keeps alive everything that the catalog names. */
    public void requireCurrentCatalog() {
        if (owner.committed().get() != base) {
            throw new StaleCatalog();
        }
    }

    /** Lets go of the snapshot. */
    public void pause() {
        if (holdsSnapshot) {
            holdsSnapshot = false;
            owner.store().transactions().release(snapshot);
        }
    }

    void resume(WriteConflictHandler newConflicts) {
        conflicts = newConflicts;
        beforeRoutines = null;
        snapshot = holdSnapshot();
    }

    private Snapshot holdSnapshot() {
        TransactionManager transactions = owner.store().transactions();
        Snapshot fixed = latest ? null : owner.fixedSnapshot;
        holdsSnapshot = true;
        return fixed == null
                ? transactions.hold(transaction())
                : transactions.hold(transaction(), fixed.stamp());
    }
}
