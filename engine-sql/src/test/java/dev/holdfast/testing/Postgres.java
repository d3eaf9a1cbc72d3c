package dev.holdfast.testing;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Iterator;
import java.util.function.Predicate;
import org.postgresql.PGConnection;

/**
 * A real PostgreSQL 19 on the loopback interface, started on first use and stopped with the JVM.
 */
public final class Postgres {
    private static final EmbeddedPostgres SERVER = start();

    private Postgres() {}

    /** A connection to a database that is empty again, with the time zone UTC. */
    public static Connection emptyDatabase() throws SQLException {
        Connection connection = SERVER.getPostgresDatabase().getConnection();
        try (Statement statement = connection.createStatement()) {
            statement.execute(
                    "DROP SCHEMA public CASCADE; CREATE SCHEMA public; SET TIME ZONE 'UTC'");
        }
        return connection;
    }

    /** The URL, user included, of an empty database that takes the place of any with that name. */
    public static String urlOfNewDatabase(String name) throws SQLException {
        try (Connection connection = SERVER.getPostgresDatabase().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("DROP DATABASE IF EXISTS " + name + " WITH (FORCE)");
            statement.execute("CREATE DATABASE " + name);
        }
        return SERVER.getJdbcUrl("postgres", name);
    }

    private static EmbeddedPostgres start() {
        try {
            return EmbeddedPostgres.builder()
                    .setLocaleConfig("locale", "C")
                    .setLocaleConfig("encoding", "UTF8")
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Does what psql does with a dump, none of whose literals has a line that ends in a semicolon.
     */
    public static void load(String dump, Connection postgres) throws SQLException, IOException {
        Iterator<String> lines = dump.lines().iterator();
        try (Statement statement = postgres.createStatement()) {
            statement.setEscapeProcessing(false);
            while (lines.hasNext()) {
                String text = until(lines, line -> line.endsWith(";"));
                if (text.endsWith("FROM stdin;\n")) {
                    postgres.unwrap(PGConnection.class)
                            .getCopyAPI()
                            .copyIn(text, new StringReader(until(lines, "\\."::equals)));
                } else {
                    statement.execute(text);
                }
            }
        }
    }

    private static String until(Iterator<String> lines, Predicate<String> last) {
        StringBuilder text = new StringBuilder();
        for (boolean more = true; more && lines.hasNext(); ) {
            String line = lines.next();
            text.append(line).append('\n');
            more = !last.test(line);
        }
        return text.toString();
    }
}
