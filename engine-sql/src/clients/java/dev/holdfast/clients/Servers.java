package dev.holdfast.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Database;
import dev.holdfast.Holdfast;
import dev.holdfast.testing.Postgres;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Runs a client against Holdfast's listener and against PostgreSQL. It is given only a URL. */
final class Servers {
    /** What a client does with an empty database. */
    interface Scenario {
        void run(String url) throws Exception;
    }

    /** What a client finds in a database, as lines of text. */
    interface Observation {
        List<String> of(String url) throws Exception;
    }

    private Servers() {}

    /** The run on PostgreSQL shows that the scenario's own assertions expect the right thing. */
    static void onBoth(Scenario scenario) throws Exception {
        assertSame(
                url -> {
                    scenario.run(url);
                    return List.of();
                });
    }

    /** Returns the lines, once both servers have given the same. */
    static List<String> assertSame(Observation observation) throws Exception {
        List<String> expected = observation.of(Postgres.urlOfNewDatabase("holdfast"));
        try (Database database = Holdfast.inMemory()) {
            // For streams, AssertJ reports only the lines that differ.
            assertThat(text(observation.of(database.listen()))).hasSameContentAs(text(expected));
        }
        return expected;
    }

    private static InputStream text(List<String> lines) {
        return new ByteArrayInputStream(String.join("\n", lines).getBytes(StandardCharsets.UTF_8));
    }

    static void execute(String url, String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    /** Each row as its values with bars between them. */
    static List<String> rows(String url, String query) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement();
                ResultSet result = statement.executeQuery(query)) {
            List<String> rows = new ArrayList<>();
            while (result.next()) {
                StringJoiner row = new StringJoiner("|");
                for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                    row.add(result.getString(i));
                }
                rows.add(row.toString());
            }
            return rows;
        }
    }

    /** The relations, types and routines of the user's schemas, without those of extensions. */
    static List<String> objects(String url) throws SQLException {
        return rows(
                url,
                """
                SELECT nspname || '.' || name
                FROM (SELECT oid, relnamespace, relname::text FROM pg_class
                      UNION SELECT oid, typnamespace, typname FROM pg_type WHERE typtype IN ('d', 'e')
                      UNION SELECT oid, pronamespace, proname FROM pg_proc) AS o (id, namespace, name)
                JOIN pg_namespace n ON n.oid = namespace
                WHERE nspname !~ '^(pg_|information_schema)'
                    AND id NOT IN (SELECT objid FROM pg_depend WHERE deptype = 'e')
                ORDER BY 1
                """);
    }
}
