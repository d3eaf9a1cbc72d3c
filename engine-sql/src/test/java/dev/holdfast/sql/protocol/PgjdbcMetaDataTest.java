package dev.holdfast.sql.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.postgresql.PGResultSetMetaData;

/**
 * Every call of pgjdbc's DatabaseMetaData and ResultSetMetaData answers as it does for PostgreSQL.
 */
class PgjdbcMetaDataTest extends CatalogFixture {
    private static final Set<String> OF_THE_CONNECTION =
            Set.of("getConnection", "getURL", "getSQLKeywords", "getDatabaseProductVersion");

    private final SoftAssertions softly = new SoftAssertions();
    private final Set<String> called = new HashSet<>();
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
        softly.assertAll();
    }

    @Test
    void singleFacts() throws Exception {
        for (Method method : DatabaseMetaData.class.getDeclaredMethods()) {
            if (method.getReturnType() != ResultSet.class
                    && !OF_THE_CONNECTION.contains(method.getName())) {
                Object[] arguments =
                        Collections.nCopies(method.getParameterCount(), ResultSet.TYPE_FORWARD_ONLY)
                                .toArray();
                softly.assertThat(outcome(method, ours.getMetaData(), arguments))
                        .as(method.getName())
                        .isEqualTo(outcome(method, theirs.getMetaData(), arguments));
            }
        }
        assertThat(ours.getMetaData().getSQLKeywords().split(",", -1))
                .contains("ilike", "returning")
                .isSubsetOf(theirs.getMetaData().getSQLKeywords().split(",", -1));
        assertThat(ours.getMetaData().getDatabaseProductVersion()).startsWith("19.");
    }

    @Test
    void listings() throws Exception {
        for (String schema : List.of("public", "archive")) {
            same("getSchemas", null, schema);
            same("getTables", null, schema, "%", null);
            same(
                    "getTables",
                    "holdfast",
                    schema,
                    "%r%",
                    new String[] {"TABLE", "VIEW", "PARTITIONED TABLE"});
            same("getColumns", null, schema, "%", "%");
            same("getTablePrivileges", null, schema, "%");
            same("getUDTs", null, schema, "%", null);
            same("getFunctions", null, schema, "%");
            same("getFunctionColumns", null, schema, "%", "%");
            same("getProcedures", null, schema, "%");
            same("getProcedureColumns", null, schema, "%", "%");
            same("getSuperTypes", null, schema, "%");
            same("getSuperTables", null, schema, "%");
            same("getAttributes", null, schema, "%", "%");
            same("getPseudoColumns", null, schema, "%", "%");
            for (String table :
                    List.of("customer", "Order", "item", "booking", "reading", "adult")) {
                same("getPrimaryKeys", null, schema, table);
                same("getImportedKeys", null, schema, table);
                same("getExportedKeys", null, schema, table);
                same("getCrossReference", null, "public", "customer", null, schema, table);
                same("getIndexInfo", null, schema, table, false, true);
                same("getIndexInfo", null, schema, table, true, false);
                same(
                        "getBestRowIdentifier",
                        null,
                        schema,
                        table,
                        DatabaseMetaData.bestRowSession,
                        true);
                same("getVersionColumns", null, schema, table);
                same("getColumnPrivileges", null, schema, table, "%");
            }
        }
        same("getSchemas");
        same("getTableTypes");
        same("getClientInfoProperties");
        assertThat(rows(ours.getMetaData().getCatalogs())).containsExactly("TABLE_CAT=holdfast");
        assertThat(rows(ours.getMetaData().getTypeInfo()))
                .hasSizeGreaterThan(100)
                .filteredOn(row -> !row.matches("TYPE_NAME=_?(citext|pg_definition).*"))
                .isSubsetOf(rows(theirs.getMetaData().getTypeInfo()));
        called.addAll(List.of("getCatalogs", "getTypeInfo"));
        assertThat(called)
                .containsAll(
                        Arrays.stream(DatabaseMetaData.class.getMethods())
                                .filter(method -> method.getReturnType() == ResultSet.class)
                                .map(Method::getName)
                                .toList());
    }

    @Test
    void columnsOfResults() throws Exception {
        for (String query :
                List.of(
                        "TABLE every_type",
                        "TABLE \"Order\"",
                        "TABLE archive.customer",
                        "TABLE spending",
                        "TABLE reading",
                        "SELECT c.*, o.id AS ordered, 1 + 1 AS two, lower(email), 'x'::varchar(3) FROM customer c JOIN \"Order\" o ON o.\"Customer\" = c.id")) {
            softly.assertThat(describe(ours, query))
                    .as(query)
                    .isNotEmpty()
                    .containsExactlyElementsOf(describe(theirs, query));
        }
    }

    private static List<String> describe(Connection connection, String query) throws Exception {
        List<String> facts = new ArrayList<>();
        try (Statement statement = connection.createStatement()) {
            ResultSetMetaData about = statement.executeQuery(query).getMetaData();
            for (int column = 1; column <= about.getColumnCount(); column++) {
                for (Class<?> face : List.of(ResultSetMetaData.class, PGResultSetMetaData.class)) {
                    for (Method method : face.getDeclaredMethods()) {
                        if (method.getParameterCount() == 1) {
                            facts.add(
                                    about.getColumnLabel(column)
                                            + " "
                                            + method.getName()
                                            + " "
                                            + outcome(method, about, column));
                        }
                    }
                }
            }
        }
        return facts;
    }

    private void same(String name, Object... arguments) throws Exception {
        called.add(name);
        Method method =
                Arrays.stream(DatabaseMetaData.class.getMethods())
                        .filter(
                                each ->
                                        each.getName().equals(name)
                                                && each.getParameterCount() == arguments.length)
                        .findFirst()
                        .orElseThrow();
        softly.assertThat(
                        differences(
                                outcome(method, ours.getMetaData(), arguments),
                                outcome(method, theirs.getMetaData(), arguments)))
                .as(name + Arrays.toString(arguments))
                .isEmpty();
    }

    /**
     * The rows or the value, without OIDs and page counts, or else that the driver does not support
     * the call.
     */
    private static List<String> outcome(Method method, Object target, Object... arguments)
            throws Exception {
        try {
            Object result = method.invoke(target, arguments);
            return result instanceof ResultSet listing
                    ? rows(listing).stream()
                            .map(
                                    row ->
                                            row.replaceAll(
                                                    "(SPECIFIC_NAME=\\w+_)\\d+|((CARDINALITY|PAGES)=)[-.\\d]+",
                                                    "$1$2"))
                            .toList()
                    : List.of(String.valueOf(result));
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof SQLFeatureNotSupportedException) {
                return List.of("unsupported by the driver");
            }
            throw e;
        }
    }
}
