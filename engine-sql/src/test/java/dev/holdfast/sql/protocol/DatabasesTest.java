package dev.holdfast.sql.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.LeakCheck;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** CREATE DATABASE and DROP DATABASE. */
@ExtendWith(LeakCheck.class)
class DatabasesTest {
    private Served served;
    private WireClient main;

    @BeforeEach
    void start() throws IOException {
        served = Served.start();
        main = WireClient.loggedIn(served.port());
    }

    @AfterEach
    void stop() throws IOException {
        main.close();
        served.close();
    }

    @Test
    void aNewDatabaseIsEmptyAndApart() throws IOException {
        main.query("CREATE TABLE t ()");
        assertThat(
                        main.query(
                                "CREATE DATABASE \"Test 1\" WITH OWNER = ada ENCODING 'UTF8' TEMPLATE template0 LC_COLLATE 'C' CONNECTION LIMIT -1"))
                .containsExactly("Complete CREATE DATABASE");
        try (WireClient other = WireClient.loggedIn(served.port(), "Test 1")) {
            assertThat(other.query("TABLE t")).containsExactly("ERROR 42P01");
            assertThat(
                            other.query(
                                    "SELECT current_database(), count(*) FROM pg_database WHERE datname IN ('holdfast', 'Test 1')"))
                    .contains("Row Test 1|2");
            assertThat(other.query("DROP DATABASE \"Test 1\"")).containsExactly("ERROR 55006");
            assertThat(other.query("DROP DATABASE holdfast")).containsExactly("ERROR 55006");
        }
        assertThat(main.query("DROP DATABASE \"Test 1\""))
                .containsExactly("Complete DROP DATABASE");
        assertThat(main.query("DROP DATABASE \"Test 1\"")).containsExactly("ERROR 3D000");
        assertThat(main.query("DROP DATABASE IF EXISTS \"Test 1\""))
                .containsExactly("NOTICE 00000", "Complete DROP DATABASE");
    }

    @Test
    void aTemplateGivesItsRowsRulesAndSequences() throws IOException {
        main.query(
                "CREATE TABLE t (id serial PRIMARY KEY, n int CHECK (n > 0)); INSERT INTO t (n) VALUES (5); CREATE TEMP TABLE own ()");
        main.query("CREATE DATABASE copied TEMPLATE holdfast");
        try (WireClient other = WireClient.loggedIn(served.port(), "copied")) {
            assertThat(other.query("INSERT INTO t (n) VALUES (6); TABLE t"))
                    .contains("Row 1|5", "Row 2|6");
            assertThat(other.query("UPDATE t SET n = 0"))
                    .singleElement()
                    .asString()
                    .contains("t_n_check");
        }
        assertThat(main.query("TABLE t")).contains("Complete SELECT 1");
    }

    @Test
    void forceEndsTheSessionsOfADatabase() throws IOException {
        main.query("CREATE DATABASE busy");
        try (WireClient other = WireClient.loggedIn(served.port(), "busy")) {
            other.query("BEGIN; CREATE TABLE t ()");
            assertThat(main.query("DROP DATABASE busy WITH (FORCE)"))
                    .containsExactly("Complete DROP DATABASE");
            assertThat(other.readToEnd())
                    .extracting(Transcript::show)
                    .containsExactly("FATAL 57P01");
        }
    }

    @Test
    void aTestRunnerEndsTheSessionsFromTheDatabasePostgres() throws IOException {
        try (WireClient runner = WireClient.loggedIn(served.port(), "postgres")) {
            runner.query("CREATE DATABASE tests");
            String terminate =
                    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'tests' AND pid <> pg_backend_pid()";
            assertThat(runner.query(terminate)).contains("Complete SELECT 0");
            try (WireClient test = WireClient.loggedIn(served.port(), "tests")) {
                assertThat(runner.query(terminate)).contains("Row t", "Complete SELECT 1");
                assertThat(test.readToEnd())
                        .extracting(Transcript::show)
                        .containsExactly("FATAL 57P01");
            }
            assertThat(runner.query("DROP DATABASE tests"))
                    .containsExactly("Complete DROP DATABASE");
            assertThat(runner.query("SELECT pg_cancel_backend(-1)")).contains("Row f");
            assertThat(
                            runner.query(
                                    "SELECT pg_cancel_backend(pg_backend_pid()); SELECT pg_sleep(3600)"))
                    .contains("ERROR 57014");
        }
    }

    @Test
    void copyingATemplateNamesNoFile(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("written");
        main.query(
                "CREATE FUNCTION writes () RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN IF current_setting('postgres_exact') = 'off' THEN COPY (SELECT 1) TO '"
                        + file
                        + "'; END IF; RETURN true; END $$; CREATE TABLE t (id int CHECK (writes())); INSERT INTO t VALUES (1)");
        assertThat(main.query("CREATE DATABASE copied TEMPLATE holdfast"))
                .containsExactly("ERROR 42501");
        assertThat(file).doesNotExist();
    }

    @Test
    void whatCannotBeDoneIsRefused() throws IOException {
        assertThat(main.query("CREATE DATABASE holdfast")).containsExactly("ERROR 42P04");
        assertThat(main.query("CREATE DATABASE a TEMPLATE missing")).containsExactly("ERROR 3D000");
        assertThat(main.query("CREATE DATABASE a ENCODING 'LATIN1'"))
                .containsExactly("ERROR 0A000");
        assertThat(main.query("CREATE DATABASE a COLOUR red")).containsExactly("ERROR 42601");
        assertThat(main.query("CREATE DATABASE a; CREATE DATABASE b"))
                .containsExactly("ERROR 25001");
        assertThat(main.query("DO $$ BEGIN CREATE DATABASE a; END $$"))
                .containsExactly("ERROR 25001");
    }
}
