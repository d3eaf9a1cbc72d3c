package dev.holdfast.sql.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TemporaryTablesTest {
    @Test
    void eachSessionHasItsOwn() {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY)) {
            Sql first = Sql.on(database);
            Sql second = Sql.on(database);
            first.run("BEGIN; CREATE TEMP TABLE t AS SELECT 1 AS id");
            second.run("CREATE TEMP TABLE t AS SELECT 2 AS id");
            first.run("COMMIT; RESET ALL");
            assertThat(first.row("TABLE t")).isEqualTo("1");
            assertThat(second.row("TABLE t")).isEqualTo("2");

            Sql third = Sql.on(database);
            String schema = first.session().settings().temporarySchema();
            assertThat(third.error("TABLE " + schema + ".t").state())
                    .isEqualTo(SqlState.FEATURE_NOT_SUPPORTED);
            third.run("SET search_path = " + schema);
            assertThat(third.error("TABLE t").state()).isEqualTo(SqlState.UNDEFINED_TABLE);
        }
    }

    @Test
    void theyGoWhenTheirSessionEnds() {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY)) {
            Sql stays = Sql.on(database);
            stays.run("CREATE TABLE kept (id int); CREATE TEMP TABLE mine (id int)");
            try (Sql leaves = Sql.on(database)) {
                leaves.run(
                        "CREATE TEMP TABLE t (id serial PRIMARY KEY); CREATE VIEW v AS SELECT id FROM t JOIN kept USING (id); BEGIN; INSERT INTO t DEFAULT VALUES");
                assertThat(temporaryNames(database))
                        .containsExactlyInAnyOrder("mine", "t", "t_id_seq", "v");
            }
            assertThat(temporaryNames(database)).containsExactly("mine");
        }
    }

    /** A backup holds the files as a crash would have left them: no session was closed. */
    @Test
    void thoseOfASessionThatNeverEndedGoAtOpening(@TempDir Path directory) {
        try (SqlDatabase database = SqlDatabase.open(directory.resolve("live"), Sql.MEMORY)) {
            Sql.on(database)
                    .run("CREATE TEMP TABLE t AS SELECT 1 AS id; CREATE TABLE kept AS TABLE t");
            database.backup(directory.resolve("copy"));
        }
        try (SqlDatabase copy = SqlDatabase.open(directory.resolve("copy"), Sql.MEMORY)) {
            assertThat(temporaryNames(copy)).isEmpty();
            assertThat(Sql.on(copy).row("TABLE kept")).isEqualTo("1");
        }
    }

    private static List<String> temporaryNames(SqlDatabase database) {
        return database.engine().committedCatalog().definitions().stream()
                .filter(SchemaDef::isTemporary)
                .map(Definition::name)
                .toList();
    }
}
