package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.context.Login;
import dev.holdfast.sql.session.DatabaseCommands;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The databases of a listener by name, and who is connected to each. All but the first are in
 * memory, and go with the listener.
 */
final class Databases implements Login.Server {
    static final String MAIN = "holdfast";

    /** Where test runners connect to make a database. It is made when one first does. */
    private static final String MAINTENANCE = "postgres";

    /** The names under which PostgreSQL keeps an empty database. */
    private static final List<String> EMPTY_TEMPLATES = List.of("template0", "template1");

    /**
     * A client's close does not wait for its session to end, so DROP DATABASE does, as in
     * PostgreSQL.
     */
    private static final Duration WAIT_FOR_SESSIONS = Duration.ofSeconds(5);

    private static final long POLL_MILLIS = 20;

    private final long furtherBudget;

    /** The monitor guards both maps, and is never held while a database closes or is copied. */
    private final Map<String, SqlDatabase> byName = new LinkedHashMap<>();

    private final Map<Connection, Login> connected = new LinkedHashMap<>();

    Databases(SqlDatabase main, long furtherBudget) {
        this.furtherBudget = furtherBudget;
        byName.put(MAIN, main);
    }

    synchronized SqlSession connect(Connection connection, String name, String user) {
        if (furtherBudget > 0 && name.equals(MAINTENANCE) && !byName.containsKey(name)) {
            byName.put(name, SqlDatabase.inMemory(furtherBudget));
        }
        SqlDatabase database = byName.get(name);
        if (database == null) {
            throw SqlState.INVALID_CATALOG_NAME
                    .error("database \"" + name + "\" does not exist")
                    .withHint("Connect to the database \"" + MAIN + "\".");
        }
        SqlSession session = database.connect();
        Login login = new Login(user, name, connection.processId(), this);
        connected.put(connection, login);
        session.logIn(login);
        if (furtherBudget > 0) {
            session.allowDatabaseCommands(new Commands(session));
        }
        return session;
    }

    synchronized void disconnect(Connection connection) {
        connected.remove(connection);
        notifyAll();
    }

    /** Closes all but the first, which is its owner's. */
    void close() {
        List<SqlDatabase> further;
        synchronized (this) {
            byName.remove(MAIN);
            further = List.copyOf(byName.values());
            byName.clear();
        }
        further.forEach(SqlDatabase::close);
    }

    @Override
    public synchronized List<String> databases() {
        return List.copyOf(byName.keySet());
    }

    @Override
    public synchronized List<Login> logins() {
        return List.copyOf(connected.values());
    }

    @Override
    public synchronized boolean signal(int processId, boolean ends) {
        for (Connection connection : connected.keySet()) {
            if (connection.processId() == processId) {
                if (ends) {
                    connection.end(Connection.terminated());
                } else {
                    connection.cancel();
                }
                return true;
            }
        }
        return false;
    }

    private synchronized void requireUnused(String name) {
        if (byName.containsKey(name) || EMPTY_TEMPLATES.contains(name)) {
            throw SqlState.DUPLICATE_DATABASE.error("database \"" + name + "\" already exists");
        }
    }

    private synchronized void add(String name, SqlDatabase database) {
        requireUnused(name);
        byName.put(name, database);
    }

    private synchronized SqlSession connectToTemplate(String name) {
        SqlDatabase template = byName.get(name);
        if (template == null) {
            throw SqlState.INVALID_CATALOG_NAME.error(
                    "template database \"" + name + "\" does not exist");
        }
        return template.connect();
    }

    private List<Connection> connectionsTo(String name) {
        return connected.entrySet().stream()
                .filter(entry -> entry.getValue().database().equals(name))
                .map(Map.Entry::getKey)
                .toList();
    }

    /**
     * Takes a database out of the list once nobody is connected to it. Null if there is none of
     * that name.
     */
    private synchronized @Nullable SqlDatabase remove(
            String name, boolean force, SqlSession caller) {
        long deadline = System.nanoTime() + WAIT_FOR_SESSIONS.toNanos();
        for (SqlDatabase database = byName.get(name);
                database != null;
                database = byName.get(name)) {
            if (database == caller.database()) {
                throw SqlState.OBJECT_IN_USE.error("cannot drop the currently open database");
            } else if (name.equals(MAIN)) {
                throw SqlState.OBJECT_IN_USE.error(
                        "cannot drop database \"" + MAIN + "\", which the listener was started on");
            }
            List<Connection> users = connectionsTo(name);
            if (users.isEmpty()) {
                return byName.remove(name);
            } else if (System.nanoTime() - deadline > 0) {
                throw SqlState.OBJECT_IN_USE
                        .error("database \"" + name + "\" is being accessed by other users")
                        .withDetail(
                                users.size() == 1
                                        ? "There is 1 other session using the database."
                                        : "There are "
                                                + users.size()
                                                + " other sessions using the database.");
            } else if (force) {
                users.forEach(user -> user.end(Connection.terminated()));
            }
            caller.interrupts().check();
            try {
                wait(POLL_MILLIS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw SqlState.QUERY_CANCELED.error(
                        "canceling statement because its thread was interrupted");
            }
        }
        return null;
    }

    private final class Commands implements DatabaseCommands {
        private final SqlSession session;

        Commands(SqlSession session) {
            this.session = session;
        }

        @Override
        public void create(String name, @Nullable String template) {
            requireUnused(name);
            SqlDatabase database = SqlDatabase.inMemory(furtherBudget);
            try {
                if (template != null && !EMPTY_TEMPLATES.contains(template)) {
                    try (SqlSession source = connectToTemplate(template);
                            SqlSession target = database.connect()) {
                        DatabaseCopy.run(source, target);
                    }
                }
                add(name, database);
            } catch (RuntimeException | Error e) {
                database.close();
                throw e;
            }
        }

        @Override
        public boolean drop(String name, boolean force) {
            SqlDatabase dropped = remove(name, force, session);
            if (dropped != null) {
                dropped.close();
            }
            return dropped != null;
        }
    }
}
