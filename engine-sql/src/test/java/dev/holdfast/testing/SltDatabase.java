package dev.holdfast.testing;

import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.nio.file.Path;

/** An open database on which {@link SltScript} runs. */
public interface SltDatabase extends AutoCloseable {
    /** One connection to it. */
    interface Client {
        /** Throws a SqlException if the text fails. */
        Sql.Outcome run(String sql);

        void cancel();

        /** The session behind it, to see whether it waits. */
        SqlSession session();
    }

    Client connect();

    @Override
    void close();

    /** With sessions that are called directly. */
    static SltDatabase embedded(Path directory) {
        SqlDatabase database = SqlDatabase.open(directory, Sql.MEMORY);
        return new SltDatabase() {
            @Override
            public Client connect() {
                return new Direct(Sql.on(database));
            }

            @Override
            public void close() {
                database.close();
            }
        };
    }

    /** A client that is the session itself. */
    record Direct(Sql sql) implements Client {
        @Override
        public Sql.Outcome run(String text) {
            return sql.run(text);
        }

        @Override
        public void cancel() {
            session().cancel();
        }

        @Override
        public SqlSession session() {
            return sql.session();
        }
    }
}
