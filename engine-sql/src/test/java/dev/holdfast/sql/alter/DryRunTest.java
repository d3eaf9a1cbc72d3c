package dev.holdfast.sql.alter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offenders;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Sql;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DryRunTest {
    private final SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
    private final Sql sql = Sql.on(database);

    @BeforeEach
    void createTables() {
        sql.run(
                "CREATE TABLE users (id int PRIMARY KEY, age int, email text); INSERT INTO users VALUES (1, -5, 'a'), (2, 30, 'b'), (3, -1, 'a'), (4, NULL, 'b'), (5, 7, 'c')");
    }

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void refusalNamesEachRowByItsPrimaryKey() {
        SqlException error = sql.error("ALTER TABLE users ADD CHECK (age >= 0)");
        assertThat(error)
                .hasMessage(
                        "check constraint \"users_age_check\" of relation \"users\" is violated by some row");
        assertThat(error.detail())
                .isEqualTo(
                        """
            The value -5 for "age" breaks the rule age >= 0. 2 rows are in the way.
            (id)=(1) has (age)=(-5)
            (id)=(3) has (age)=(-1)""");
    }

    @Test
    void duplicatesAreGroupedByTheirValue() {
        assertThat(sql.error("CREATE UNIQUE INDEX ON users (email)").detail())
                .endsWith(
                        "4 rows are in the way.\n(email)=(a) is in (id)=(1), (id)=(3)\n(email)=(b) is in (id)=(2), (id)=(4)");
    }

    @Test
    void orphansOfATableWithoutAKeyAreShownByTheirValues() {
        sql.run(
                "CREATE TABLE posts (title text, author int); INSERT INTO posts VALUES ('x', 1), ('y', 9)");
        Offenders offenders =
                sql.error("ALTER TABLE posts ADD FOREIGN KEY (author) REFERENCES users")
                        .offenders();
        assertThat(offenders)
                .isEqualTo(
                        new Offenders(
                                List.of("title", "author"),
                                List.of("author"),
                                1,
                                List.of(new Offenders.Row(List.of("y", "9"), List.of("9")))));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ADD CHECK (age < 100)",
                "ADD UNIQUE (age)",
                "ALTER email SET NOT NULL",
                "ADD FOREIGN KEY (age) REFERENCES users",
                "ALTER age TYPE smallint"
            })
    void errorShowsAHundredRowsAndExplainShowsAll(String action) {
        sql.run(
                "DELETE FROM users; INSERT INTO users SELECT g, 100000, NULL FROM generate_series(1, 5000) g");
        for (String start : List.of("SELECT 1", "BEGIN")) {
            sql.run(start);
            assertThat(sql.rows("EXPLAIN ALTER TABLE users " + action))
                    .hasSize(5000)
                    .doesNotHaveDuplicates();
            SqlException error = sql.error("ALTER TABLE users " + action);
            assertThat(error.offenders().count()).isEqualTo(5000);
            assertThat(error.offenders().rows()).hasSize(100);
            assertThat(error.detail()).endsWith("\n… and 4900 more");
        }
    }

    @Test
    void explainReportsEveryRuleAndChangesNothing() {
        List<String> before = sql.rows("describe users");
        assertThat(
                        sql.rows(
                                "EXPLAIN ALTER TABLE users ADD CHECK (age > -2), ALTER age SET NOT NULL, DROP email"))
                .containsExactly(
                        "users|users_age_not_null|23502|(id)=(4)|(age)=(null)",
                        "users|users_age_check|23514|(id)=(1)|(age)=(-5)");
        assertThat(sql.rows("EXPLAIN ALTER TABLE users ADD UNIQUE (age)")).isEmpty();
        assertThat(sql.rows("describe users")).isEqualTo(before);
        sql.run("INSERT INTO users VALUES (6, 7, 'z')");
    }

    @Test
    void errorsAboutNewColumnsSayWhatToDo() {
        assertThat(sql.error("ALTER TABLE users ADD stock int NOT NULL").hint())
                .contains("Give it a DEFAULT");
        assertThat(sql.error("ALTER TABLE users ADD code int UNIQUE DEFAULT 1").hint())
                .contains("same value in several rows");
        assertThat(sql.error("ALTER TABLE users ADD n serial DEFAULT 1").hint())
                .contains("fills itself");
    }

    @Test
    void checkViolationQuotesItsValuesAndItsRule() {
        sql.run("ALTER TABLE users ADD CHECK (email LIKE '_' OR age * 2 + 1 IN (1, 3)) NOT VALID");
        assertThat(sql.error("INSERT INTO users VALUES (9, 9, 'it''s')").detail())
                .isEqualTo(
                        "The values 9 for \"age\" and 'it''s' for \"email\" break the rule email LIKE '_' OR (age * 2) + 1 IN (1, 3).");
    }

    @Test
    void constantDefaultKeepsTheStoredTable() {
        int before = storeOfUsers();
        sql.run(
                "ALTER TABLE users ADD stock int NOT NULL DEFAULT 7, ADD seen timestamptz DEFAULT now()");
        assertThat(storeOfUsers()).isEqualTo(before);
        assertThat(sql.row("SELECT sum(stock), count(seen) FROM users")).isEqualTo("35|5");
    }

    @Test
    void shellDrawsTheRowsAsATable() {
        Cli run =
                Cli.run(
                        "sql",
                        ":memory:",
                        "-c",
                        "CREATE TABLE t (id int PRIMARY KEY, v text); INSERT INTO t VALUES (1, 'a'), (2, 'b'), (3, 'a'); ALTER TABLE t ADD UNIQUE (v)");
        assertThat(run.err())
                .contains(
                        "2 rows are in the way.\n id | v\n----+--------\n 1  | a\n 3  | (same)\n");
    }

    private int storeOfUsers() {
        return ((TableDef) sql.session().catalog().find(new QualifiedName("public", "users")))
                .storeId();
    }

    @Test
    void shortFormsAndDomainsHaveADryRun() {
        sql.run(
                "CREATE DOMAIN amount AS int; CREATE TABLE owed (id int PRIMARY KEY, v amount, more amount[]); INSERT INTO owed VALUES (1, -5, '{}'), (2, 1, '{1,0}')");

        assertThat(sql.rows("EXPLAIN add constraint check (v > 0) to owed.v"))
                .containsExactly("owed|owed_v_check|23514|(id)=(1)|(v)=(-5)");
        assertThat(sql.rows("EXPLAIN ALTER DOMAIN amount ADD CHECK (VALUE > 0)"))
                .containsExactly(
                        "owed|amount_check|23514|(id)=(1)|(v)=(-5)",
                        "owed|amount_check|23514|(id)=(2)|(more)=({1,0})");
        assertThat(sql.error("ALTER DOMAIN amount ADD CHECK (VALUE > 0)").detail())
                .startsWith(
                        "The value -5 for column \"v\" breaks the rule VALUE > 0. 1 row is in the way.");
    }
}
