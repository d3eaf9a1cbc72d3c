package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DatabaseMetaDataTest extends JdbcFixture {
    private DatabaseMetaData about;

    @BeforeEach
    void createSchema() throws SQLException {
        statement.execute(
                """
                CREATE SCHEMA s;
                CREATE TABLE s.a_b (y int, x varchar(5) DEFAULT 'n', PRIMARY KEY (y, x));
                CREATE TABLE axb (id serial, p int, q varchar(5), price numeric(6,2) NOT NULL DEFAULT 1,
                  CONSTRAINT link FOREIGN KEY (p, q) REFERENCES s.a_b ON DELETE CASCADE DEFERRABLE);
                CREATE INDEX dear ON axb (price, lower(q)) WHERE price > 5;
                CREATE VIEW v AS SELECT id FROM axb""");
        about = connection.getMetaData();
    }

    @Test
    void tablesAreFoundByPattern() throws SQLException {
        assertThat(rows(about.getTables(null, null, "a_b", null), "TABLE_SCHEM", "TABLE_NAME"))
                .containsExactly("public|axb", "s|a_b");
        assertThat(rows(about.getTables(null, "%", "a\\_b", null), "TABLE_NAME"))
                .containsExactly("a_b");
        assertThat(
                        rows(
                                about.getTables(
                                        null, "public", "%", new String[] {"VIEW", "SEQUENCE"}),
                                "TABLE_NAME"))
                .containsExactly("axb_id_seq", "v");
        assertThat(rows(about.getSchemas(), "TABLE_SCHEM")).contains("pg_catalog", "public", "s");
    }

    @Test
    void columnsHaveTheirTypesAndDefaults() throws SQLException {
        assertThat(
                        rows(
                                about.getColumns(null, "public", "axb", null),
                                "COLUMN_NAME",
                                "TYPE_NAME",
                                "COLUMN_SIZE",
                                "DECIMAL_DIGITS",
                                "IS_NULLABLE",
                                "IS_AUTOINCREMENT",
                                "COLUMN_DEF"))
                .containsExactly(
                        "id|int4|10|0|NO|YES|nextval('axb_id_seq'::regclass)",
                        "p|int4|10|0|YES|NO|null",
                        "q|varchar|5|0|YES|NO|null",
                        "price|numeric|6|2|NO|NO|1");
        assertThat(rows(about.getColumns(null, null, "v", "%"), "COLUMN_NAME"))
                .containsExactly("id");
    }

    @Test
    void keysAreSeenFromBothEnds() throws SQLException {
        assertThat(
                        rows(
                                about.getPrimaryKeys(null, "s", "a_b"),
                                "COLUMN_NAME",
                                "KEY_SEQ",
                                "PK_NAME"))
                .containsExactly("x|2|a_b_pkey", "y|1|a_b_pkey");
        String[] columns = {
            "PKCOLUMN_NAME", "FKCOLUMN_NAME", "DELETE_RULE", "FK_NAME", "DEFERRABILITY"
        };
        assertThat(rows(about.getImportedKeys(null, null, "axb"), columns))
                .containsExactly("y|p|0|link|6", "x|q|0|link|6")
                .isEqualTo(rows(about.getExportedKeys(null, "s", "a_b"), columns));
        assertThat(rows(about.getImportedKeys(null, "s", "a_b"))).isEmpty();
    }

    @Test
    void indexesHaveTheirTermsAndConditions() throws SQLException {
        assertThat(
                        rows(
                                about.getIndexInfo(null, null, "axb", false, true),
                                "INDEX_NAME",
                                "NON_UNIQUE",
                                "COLUMN_NAME",
                                "FILTER_CONDITION"))
                .containsExactly(
                        "dear|t|price|(price > (5)::numeric)",
                        "dear|t|lower((q)::text)|(price > (5)::numeric)");
        assertThat(rows(about.getIndexInfo(null, null, "axb", true, true))).isEmpty();
    }

    @Test
    void routinesHaveTheirParameters() throws SQLException {
        statement.execute(
                """
        CREATE FUNCTION twice(n int, text[]) RETURNS bigint RETURN 2 * n;
        CREATE FUNCTION s.pairs(VARIADIC ids int[]) RETURNS TABLE (id int) LANGUAGE sql AS 'SELECT 1';
        CREATE PROCEDURE bump(INOUT n int, OUT done boolean) LANGUAGE plpgsql AS 'BEGIN END';
        COMMENT ON FUNCTION twice IS 'Doubles'""");
        assertThat(
                        rows(
                                about.getFunctions(null, null, "%"),
                                "FUNCTION_SCHEM",
                                "FUNCTION_NAME",
                                "FUNCTION_TYPE",
                                "REMARKS"))
                .containsExactly("public|twice|1|Doubles", "s|pairs|2|null");
        String[] columns = {
            "COLUMN_NAME", "COLUMN_TYPE", "DATA_TYPE", "TYPE_NAME", "ORDINAL_POSITION"
        };
        assertThat(rows(about.getFunctionColumns(null, null, null, null), columns))
                .containsExactly(
                        "returnValue|4|-5|int8|0",
                        "n|1|4|int4|1",
                        "$2|1|2003|_text|2",
                        "ids|1|2003|_int4|1",
                        "id|5|4|int4|2");
        assertThat(rows(about.getProcedures(null, "public", "b%"), "PROCEDURE_NAME"))
                .containsExactly("bump");
        assertThat(rows(about.getProcedureColumns(null, null, "bump", "%"), columns))
                .containsExactly("n|2|4|int4|1", "done|4|-7|bool|2");
    }

    @Test
    void commentsAreRemarks() throws SQLException {
        statement.execute(
                "ALTER TABLE axb DROP p; COMMENT ON TABLE axb IS 'Goods'; COMMENT ON COLUMN axb.price IS 'In euros'");
        assertThat(rows(about.getTables(null, "public", "axb", null), "REMARKS"))
                .containsExactly("Goods");
        assertThat(rows(about.getColumns(null, "public", "axb", null), "REMARKS"))
                .containsExactly("null", "null", "In euros");
    }

    @Test
    void everyListingHasValuesOfItsColumnsTypes() throws Exception {
        for (Method method : DatabaseMetaData.class.getMethods()) {
            if (method.getReturnType() == ResultSet.class) {
                Object[] blanks =
                        Stream.of(method.getParameterTypes())
                                .map(type -> Array.get(Array.newInstance(type, 1), 0))
                                .toArray();
                ResultSet listing = (ResultSet) method.invoke(about, blanks);
                while (listing.next()) {
                    for (int column = 1;
                            column <= listing.getMetaData().getColumnCount();
                            column++) {
                        Object value = listing.getObject(column);
                        assertThat(
                                        value == null
                                                || Class.forName(
                                                                listing.getMetaData()
                                                                        .getColumnClassName(column))
                                                        .isInstance(value))
                                .as("%s %d", method.getName(), column)
                                .isTrue();
                    }
                }
            }
        }
    }
}
