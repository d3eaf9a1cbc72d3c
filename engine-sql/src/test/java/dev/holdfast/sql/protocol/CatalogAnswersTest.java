package dev.holdfast.sql.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The catalogs, read through the listener, say what PostgreSQL's say. */
class CatalogAnswersTest extends CatalogFixture {
    private Connection ours;
    private Connection theirs;

    @BeforeEach
    void connect() throws SQLException {
        ours = DriverManager.getConnection(ourUrl);
        theirs = DriverManager.getConnection(theirUrl);
    }

    @AfterEach
    void disconnect() throws SQLException {
        ours.close();
        theirs.close();
    }

    @Test
    void questionsGetTheSameAnswers() throws SQLException, IOException {
        SoftAssertions softly = new SoftAssertions();
        for (String question : resource("questions.sql").strip().split(";\\s*\n", -1)) {
            softly.assertThat(answer(ours, question))
                    .as(question)
                    .isNotEmpty()
                    .containsExactlyElementsOf(answer(theirs, question));
        }
        softly.assertAll();
    }

    /** It reads every row too, so each relation's writer runs. */
    @Test
    void everyRelationHasTheSameColumnsInTheSameOrder() throws SQLException {
        List<String> names = new ArrayList<>();
        try (Statement statement = ours.createStatement();
                ResultSet all =
                        statement.executeQuery(
                                "SELECT oid::regclass FROM pg_class WHERE relnamespace::regnamespace::text IN ('pg_catalog', 'information_schema') AND relname NOT IN ('pg_definition', 'assertions')")) {
            while (all.next()) {
                names.add(all.getString(1));
            }
        }
        assertThat(names).hasSizeGreaterThan(150);
        for (String name : names) {
            List<String> columns = columns(ours, "SELECT * FROM " + name);
            columns.removeIf(
                    column ->
                            name.equals("pg_constraint")
                                    && column.matches("(consrc|definition) .*"));
            List<String> expected = columns(theirs, "SELECT * FROM " + name + " LIMIT 0");
            assertThat(columns).as(name).containsExactlyElementsOf(expected);
        }
    }

    @Test
    void everyTableOfPostgresqlsCatalogAndEveryStandardViewIsThere() throws SQLException {
        String names =
                "SELECT relname::text FROM pg_class WHERE relname !~ '^_' AND (relnamespace = 'information_schema'::regnamespace OR relnamespace = 11 AND relkind %s)";
        assertThat(answer(ours, names.formatted("IN ('r', 'v')")))
                .containsAll(answer(theirs, names.formatted("= 'r'")));
    }

    /** The driver asks for binary values from a statement's fifth run on. */
    @Test
    void arraysOfOidsAreSoInBinaryToo() throws SQLException {
        try (PreparedStatement query =
                ours.prepareStatement(
                        "SELECT oid, proallargtypes, proargnames, proargtypes FROM pg_proc WHERE proname = 'halves'")) {
            for (int run = 0; run < 7; run++) {
                ResultSet row = query.executeQuery();
                assertThat(row.next()).isTrue();
                assertThat(row.getObject(1)).isInstanceOf(Long.class);
                assertThat((Long[]) row.getArray(2).getArray()).containsExactly(23L, 23L, 23L);
                assertThat((String[]) row.getArray(3).getArray())
                        .containsExactly("whole", "low", "high");
                assertThat(row.getString(4)).isEqualTo("23");
            }
        }
    }

    private static List<String> answer(Connection connection, String question) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            return statement.execute(question) ? rows(statement.getResultSet()) : List.of("done");
        }
    }

    /**
     * Text stands for the types that only statistics and replication use, and for the standard's
     * domains over varchar.
     */
    private static List<String> columns(Connection connection, String query) throws SQLException {
        List<String> columns = new ArrayList<>();
        try (Statement statement = connection.createStatement()) {
            ResultSetMetaData about = statement.executeQuery(query).getMetaData();
            for (int i = 1; i <= about.getColumnCount(); i++) {
                columns.add(
                        about.getColumnLabel(i)
                                + " "
                                + about.getColumnTypeName(i)
                                        .replaceAll(
                                                "varchar|anyarray|pg_(lsn|ndistinct|dependencies|mcv_list|statistic)",
                                                "text"));
            }
        }
        return columns;
    }
}
