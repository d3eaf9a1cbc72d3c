package dev.holdfast.exec.context;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.RowChange;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * The tables that a serializable transaction has read. It commits such transactions one at a time,
 * each only if no other has written a table since it read it. Their serial order is thus that of
 * their commits, and one that only reads needs no check.
 */
public final class SerializableReads {
    private static final Set<SqlState> KEY_VIOLATIONS =
            Set.of(
                    SqlState.UNIQUE_VIOLATION,
                    SqlState.EXCLUSION_VIOLATION,
                    SqlState.FOREIGN_KEY_VIOLATION,
                    SqlState.RESTRICT_VIOLATION);

    private final Snapshot snapshot;

    /** Its monitor orders the database's serializable commits. */
    private final CommittedCatalog catalog;

    /** The stored tables that were read, with their OIDs. */
    private final Map<Table, Integer> read = new HashMap<>();

    SerializableReads(Snapshot snapshot, CommittedCatalog catalog) {
        this.snapshot = snapshot;
        this.catalog = catalog;
    }

    void add(Table stored, int oid) {
        read.put(stored, oid);
    }

    void commit(Runnable commit, Runnable rollback) {
        Transaction transaction = snapshot.transaction();
        Set<Table> written = new HashSet<>();
        for (Change change : transaction.changes()) {
            if (change instanceof RowChange rows && rows.kind() != RowChange.Kind.LOCK) {
                written.add(rows.table());
            }
        }
        if (written.isEmpty()) {
            commit.run();
            return;
        }
        synchronized (catalog) {
            if (isOutdated()) {
                rollback.run();
                throw failure();
            }
            commit.run();
            written.forEach(table -> table.writer().noteSerialCommit(transaction.commitStamp()));
        }
    }

    /**
     * Keys are checked by the latest rows. Their verdict could contradict what the transaction has
     * read, if that has changed since.
     */
    public static boolean dependsOnLatestRows(SqlException error) {
        return KEY_VIOLATIONS.contains(error.state());
    }

    void requireCurrent() {
        synchronized (catalog) {
            if (isOutdated()) {
                throw failure();
            }
        }
    }

    private boolean isOutdated() {
        Catalog committed = catalog.get();
        return read.entrySet().stream()
                .anyMatch(
                        entry -> {
                            Table table = entry.getKey();
                            boolean replaced =
                                    !table.lifetime().isCreatedBy(snapshot.transaction())
                                            && !(committed.find(entry.getValue())
                                                            instanceof TableDef current
                                                    && current.storeId() == table.id());
                            return replaced || table.writer().lastSerialCommit() > snapshot.stamp();
                        });
    }

    private static SqlException failure() {
        return SqlState.SERIALIZATION_FAILURE
                .error(
                        "could not serialize access due to read/write dependencies among transactions")
                .withDetail("Another transaction has written a table since this one read it.")
                .withHint("Run the transaction again.");
    }
}
