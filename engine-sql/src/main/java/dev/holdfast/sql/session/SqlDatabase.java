package dev.holdfast.sql.session;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.LocalDirectory;
import dev.holdfast.core.file.ScratchDirectory;
import dev.holdfast.core.store.Store;
import dev.holdfast.exec.transaction.Engine;
import dev.holdfast.sql.bind.AssertionQuery;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** An open database and its sessions. */
public final class SqlDatabase implements AutoCloseable {
    private final Engine engine;
    private final Set<SqlSession> sessions = new HashSet<>();
    private final Map<String, TriggerCallback> triggerCallbacks = new ConcurrentHashMap<>();
    private boolean closed;

    public SqlDatabase(Store store) {
        this.engine = new Engine(store, AssertionQuery::bind);
        engine.dropTemporarySchemas(schema -> true);
        engine.repair();
    }

    public static SqlDatabase open(Path directory, long memoryBudget) {
        return new SqlDatabase(Store.open(LocalDirectory.at(directory), memoryBudget));
    }

    /** A database that may outgrow its budget into an empty directory, and syncs nothing. */
    public static SqlDatabase scratch(Path directory, long memoryBudget) {
        return new SqlDatabase(Store.open(new ScratchDirectory(directory), memoryBudget));
    }

    public static SqlDatabase inMemory(long memoryBudget) {
        return new SqlDatabase(Store.inMemory(memoryBudget));
    }

    /**
     * As much as the JVM's heap may take, which by default is a quarter of the machine's memory.
     */
    public static long defaultMemoryBudget() {
        return Math.max(256L << 20, Math.min(Runtime.getRuntime().maxMemory(), 1L << 40));
    }

    public Engine engine() {
        return engine;
    }

    public void registerTrigger(String function, TriggerCallback callback) {
        triggerCallbacks.put(function, callback);
    }

    @Nullable TriggerCallback triggerCallback(String function) {
        return triggerCallbacks.get(function);
    }

    /** Throws if this thread was called by a statement, and so must not close the database. */
    public synchronized void requireOutsideStatement() {
        sessions.forEach(SqlSession::requireOutsideStatement);
    }

    public synchronized SqlSession connect() {
        if (closed) {
            throw SqlState.CONNECTION_DOES_NOT_EXIST.error("the database is closed");
        }
        SqlSession session = new SqlSession(this);
        sessions.add(session);
        return session;
    }

    /**
     * Checks every checksum, every index against the rows, and every validated constraint against
     * the data.
     */
    public Verification verify() {
        try (SqlSession session = connect()) {
            return new Maintenance(session).verify();
        }
    }

    /** Copies the commits so far to a directory that is empty or absent, while writers go on. */
    public void backup(Path target) {
        try (SqlSession session = connect()) {
            new Maintenance(session).backup(() -> LocalDirectory.at(target));
        }
    }

    /** Stops what the sessions are running, rolls them back, and only then frees any memory. */
    @Override
    public void close() {
        List<SqlSession> open;
        synchronized (this) {
            if (closed) {
                return;
            }

            closed = true;
            open = List.copyOf(sessions);
        }
        open.forEach(SqlSession::shutDown);
        open.forEach(SqlSession::close);
        engine.close();
    }

    synchronized void forget(SqlSession session) {
        sessions.remove(session);
    }
}
