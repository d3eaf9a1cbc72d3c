package dev.holdfast.sql.protocol;

import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import dev.holdfast.testing.Waiting;
import java.util.concurrent.locks.LockSupport;

/** A database in memory with a listener, whose password is {@link WireClient#PASSWORD}. */
record Served(SqlDatabase database, Listener listener) implements AutoCloseable {
    static Served start() {
        return start(Limits.defaults());
    }

    static Served start(Limits limits) {
        SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
        return new Served(
                database,
                Listener.start(
                        database,
                        new Listener.Options(
                                0, Password.of(WireClient.PASSWORD), false, Sql.MEMORY, limits)));
    }

    /** Returns once that many sessions wait for another transaction. */
    void awaitWaiting(int count) {
        while (Waiting.sessionsOf(database).stream().filter(Waiting::isWaiting).count() != count) {
            LockSupport.parkNanos(200_000);
        }
    }

    int port() {
        return listener.port();
    }

    @Override
    public void close() {
        listener.close();
        database.close();
    }
}
