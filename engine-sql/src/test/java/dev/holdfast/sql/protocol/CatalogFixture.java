package dev.holdfast.sql.protocol;

import dev.holdfast.Database;
import dev.holdfast.Holdfast;
import dev.holdfast.testing.Postgres;
import java.io.IOException;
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
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** The same schema in Holdfast and in PostgreSQL, each under the same database and user names. */
abstract class CatalogFixture {
    static Database database;
    static String ourUrl;
    static String theirUrl;

    @BeforeAll
    static void createTheSchemaInBoth() throws SQLException, IOException {
        database = Holdfast.inMemory();
        ourUrl = database.listen().replace("user=holdfast", "user=postgres");
        theirUrl = Postgres.urlOfNewDatabase("holdfast");
        for (String url : List.of(ourUrl, theirUrl)) {
            try (Connection connection = DriverManager.getConnection(url);
                    Statement statement = connection.createStatement()) {
                statement.execute(resource("schema.sql"));
            }
        }
    }

    @AfterAll
    static void close() {
        database.close();
    }

    static String resource(String name) throws IOException {
        try (InputStream in = CatalogFixture.class.getResourceAsStream("/catalogs/" + name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    /** Each row as its labels and values. */
    static List<String> rows(ResultSet result) throws SQLException {
        List<String> rows = new ArrayList<>();
        while (result.next()) {
            StringJoiner row = new StringJoiner("|");
            for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                row.add(result.getMetaData().getColumnLabel(i) + "=" + result.getString(i));
            }
            rows.add(row.toString());
        }
        return rows;
    }

    /** Empty if the lists are equal. It keeps a failure's message short. */
    static List<String> differences(List<String> ours, List<String> theirs) {
        List<String> found = new ArrayList<>();
        ours.stream()
                .filter(line -> !theirs.contains(line))
                .forEach(line -> found.add("only ours: " + line));
        theirs.stream()
                .filter(line -> !ours.contains(line))
                .forEach(line -> found.add("only theirs: " + line));
        return found.isEmpty() && !ours.equals(theirs)
                ? List.of("ours: " + ours, "theirs: " + theirs)
                : found;
    }
}
