package dev.holdfast.sql.dump;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.script.ScriptReader;
import dev.holdfast.sql.script.ScriptRunner;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.LongRun;
import dev.holdfast.testing.Postgres;
import dev.holdfast.testing.Sql;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DumpTest {
    private static final int SCHEMAS = 6 * LongRun.FACTOR;
    private static final String RELATIONS =
            "SELECT quote_ident(table_schema) || '.' || quote_ident(table_name) FROM information_schema.tables WHERE table_schema IN ('public', 's') ORDER BY 1";
    private static final String CONSTRAINTS =
            "SELECT conname, contype, convalidated, conenforced, condeferrable, condeferred, confdeltype, confmatchtype FROM pg_constraint WHERE oid >= 16384  ORDER BY 1, 2, 3";

    @AddLifecycleHook(LongRun.class)
    @Property(tries = 15, seed = "5", shrinking = ShrinkingMode.OFF)
    void dumpRestoreDumpIsAFixedPoint(@ForAll long seed) {
        try (SqlDatabase original = random(seed);
                SqlDatabase restored = SqlDatabase.inMemory(Sql.MEMORY)) {
            String dump = dump(original);
            restore(dump, Sql.on(restored));
            assertThat(dump(restored)).isEqualTo(dump);
            assertThat(contents(Sql.on(restored)::rows))
                    .isEqualTo(contents(Sql.on(original)::rows));
        }
    }

    @Test
    void postgresLoadsTheSameRowsAndFlags() throws Exception {
        for (int seed = 0; seed < SCHEMAS; seed++) {
            try (SqlDatabase original = random(seed);
                    Connection postgres = Postgres.emptyDatabase()) {
                try {
                    Postgres.load(dump(original), postgres);
                    assertThat(contents(query -> rows(query, postgres)))
                            .as("seed %d", seed)
                            .isEqualTo(contents(Sql.on(original)::rows));
                } finally {
                    Postgres.load("ROLLBACK;\nDROP SCHEMA IF EXISTS s CASCADE;\n", postgres);
                }
            }
        }
    }

    @Test
    void keysAreTriedInTheSameOrderAfterARestore() {
        try (SqlDatabase original = SqlDatabase.inMemory(Sql.MEMORY);
                SqlDatabase restored = SqlDatabase.inMemory(Sql.MEMORY)) {
            Sql.on(original)
                    .run(
                            "CREATE TABLE t (a int); CREATE UNIQUE INDEX first ON t (a); ALTER TABLE t ADD PRIMARY KEY (a) DEFERRABLE; INSERT INTO t VALUES (1)");
            Sql sql = Sql.on(restored);
            restore(dump(original), sql);
            // The first index finds the conflict, so the deferrable one is never asked to
            // arbitrate.
            sql.run("INSERT INTO t VALUES (1) ON CONFLICT DO NOTHING");
            assertThat(sql.row("SELECT count(*) FROM t")).isEqualTo("1");
        }
    }

    @Test
    void commentsOnRoutinesAndTriggersAndNamesOfObjectsRestore() throws Exception {
        try (SqlDatabase original = SqlDatabase.inMemory(Sql.MEMORY);
                SqlDatabase restored = SqlDatabase.inMemory(Sql.MEMORY)) {
            Sql.on(original)
                    .run(
                            """
            CREATE TYPE mood AS ENUM ('sad');
            CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
            CREATE PROCEDURE p(a int, OUT b text) LANGUAGE sql AS 'SELECT 1::text';
            CREATE TABLE t (a regtype DEFAULT 'mood', b regprocedure[], c int2vector);
            INSERT INTO t VALUES (DEFAULT, '{f()}', '1 2');
            ALTER TYPE mood RENAME TO feeling;
            ALTER TABLE t ALTER a DROP DEFAULT;
            CREATE TRIGGER g AFTER INSERT ON t EXECUTE FUNCTION f();
            CREATE VIEW v AS SELECT * FROM pg_am WHERE amname = 'heap';
            COMMENT ON PROCEDURE p IS 'of p';
            COMMENT ON TRIGGER g ON t IS 'of g'""");
            restore(dump(original), Sql.on(restored));
            assertThat(Sql.on(restored).rows("SELECT description FROM pg_description ORDER BY 1"))
                    .containsExactly("of g", "of p");
            assertThat(Sql.on(restored).row("SELECT t.*, a = 'feeling', amname FROM t, v"))
                    .isEqualTo("feeling|{f()}|1 2|true|heap");
        }
    }

    @Test
    void commandKeepsCyclesAndSequenceValues(@TempDir Path directory) {
        String database = directory.resolve("db").toString();
        Cli.run(
                "sql",
                database,
                "-c",
                "CREATE TABLE a (id serial PRIMARY KEY, b int); CREATE TABLE b (id int PRIMARY KEY, a int REFERENCES a); CREATE TABLE nothing (); INSERT INTO nothing DEFAULT VALUES;"
                        + " INSERT INTO a (b) VALUES (7); INSERT INTO b VALUES (7, 1); ALTER TABLE a ADD FOREIGN KEY (b) REFERENCES b");
        try (SqlDatabase restored = SqlDatabase.inMemory(Sql.MEMORY)) {
            Sql sql = Sql.on(restored);
            restore(Cli.run("dump", database).out(), sql);
            assertThat(sql.row("INSERT INTO a (b) VALUES (7) RETURNING id")).isEqualTo("2");
            assertThat(sql.row("SELECT count(*) FROM nothing")).isEqualTo("1");
            assertThat(sql.error("DELETE FROM b").state())
                    .isEqualTo(SqlState.FOREIGN_KEY_VIOLATION);
        }
        assertThat(Cli.run("dump", database, "--schema-only").out())
                .contains("a_b_fkey")
                .doesNotContain("COPY", "setval");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "CREATE DOMAIN money AS numeric CHECK (VALUE > 0); CREATE DOMAIN public.text AS int; CREATE TABLE t (id int, m public.money, n public.text[]); INSERT INTO t VALUES (1, 2.5, '{01}')",
                "CREATE DOMAIN d AS text; CREATE TYPE e AS ENUM ('a'); ALTER DOMAIN d ADD CHECK (VALUE <> 'a'::e::text); CREATE TABLE t (id d)",
                "CREATE TABLE t (id text); CREATE INDEX ON t USING gin (id gin_trgm_ops)",
                "CREATE TABLE u (id int PRIMARY KEY); CREATE TABLE late (u int CONSTRAINT low CHECK (u < 9), k text NOT NULL, id int NOT NULL);"
                        + " CREATE TABLE t (id int GENERATED BY DEFAULT AS IDENTITY, k text, u int REFERENCES u CONSTRAINT low CHECK (u < 9), PRIMARY KEY (id, k)) PARTITION BY LIST (k);"
                        + " CREATE INDEX ON t (u); ALTER TABLE t ATTACH PARTITION late FOR VALUES IN ('it''s', NULL); ALTER TABLE late ADD UNIQUE (u), ADD FOREIGN KEY (id) REFERENCES u;"
                        + " CREATE TABLE rest PARTITION OF t DEFAULT PARTITION BY HASH (id); CREATE TABLE r0 PARTITION OF rest FOR VALUES WITH (MODULUS 2, REMAINDER 0);"
                        + " CREATE TABLE r1 PARTITION OF rest FOR VALUES WITH (MODULUS 2, REMAINDER 1); ALTER INDEX r1_pkey RENAME TO odd;"
                        + " INSERT INTO u VALUES (1); INSERT INTO t (k, u) VALUES ('it''s', 1), ('a', 1), ('b', 1), ('c', NULL), ('d', NULL)",
                "CREATE TABLE t (id int); INSERT INTO t VALUES (1), (2); CREATE VIEW a AS SELECT 0 AS id; CREATE MATERIALIZED VIEW m AS SELECT id FROM t; CREATE UNIQUE INDEX ON m (id);"
                        + " CREATE MATERIALIZED VIEW n (id) AS SELECT max(id) FROM m; CREATE OR REPLACE VIEW a AS SELECT id FROM n; CREATE MATERIALIZED VIEW e AS TABLE a WITH NO DATA",
                "CREATE TABLE t (id int); CREATE FUNCTION twice(n int, k int = 2) RETURNS int IMMUTABLE STRICT RETURN n * k;"
                        + " CREATE FUNCTION next_id() RETURNS int BEGIN ATOMIC SELECT coalesce(max(id), 0) + 1 FROM t; END;"
                        + " CREATE FUNCTION small(VARIADIC int[]) RETURNS bool LANGUAGE plpgsql IMMUTABLE SET search_path = public, pg_temp AS $$ BEGIN RETURN $1[1] < 99 /* $function$ */; END $$;"
                        + " CREATE DOMAIN d AS int CHECK (small(VALUE)); ALTER TABLE t ALTER id SET DEFAULT next_id(), ADD g d GENERATED ALWAYS AS (twice(id)) STORED, ADD CHECK (small(id, 1));"
                        + " CREATE UNIQUE INDEX ON t (twice(id, 3)); INSERT INTO t VALUES (DEFAULT), (DEFAULT); CREATE AGGREGATE product(int) (SFUNC = twice, STYPE = int, INITCOND = 1);"
                        + " CREATE VIEW v AS SELECT twice(product(id)) AS id FROM t; CREATE FUNCTION all_of() RETURNS SETOF v BEGIN ATOMIC SELECT * FROM v; END; CREATE VIEW w AS SELECT * FROM all_of();"
                        + " CREATE PROCEDURE p(a t, OUT b text) LANGUAGE sql AS 'SELECT 1::text'; ALTER FUNCTION twice RENAME TO times",
                "CREATE TABLE u (id int); CREATE TABLE t (id int); CREATE TYPE p AS (s varchar(5), r u);"
                        + " ALTER TABLE t ADD c p DEFAULT ROW('a b', ROW(1)) UNIQUE CHECK (((c).r).id > 0 AND c IS NOT NULL AND c <> ROW('z'::varchar, NULL::u)), ADD l p[];"
                        + " CREATE INDEX ON t (((c).s)); ALTER TABLE t ADD CHECK (JSON_OBJECT('k' : id ABSENT ON NULL)::text <> '{}');"
                        + " INSERT INTO t (id, l) VALUES (1, ARRAY[ROW('\"', NULL)::p]); CREATE VIEW v AS SELECT id, t AS whole, (c).*, NULL::u AS nothing FROM t",
                "CREATE TABLE t (id int PRIMARY KEY, a text); INSERT INTO t VALUES (1, 'x'); CREATE VIEW v AS SELECT id, a, count(*) AS n FROM t GROUP BY id; ALTER TABLE t ADD b int"
            })
    void restoresInBothDatabases(String schema) throws Exception {
        try (SqlDatabase original = SqlDatabase.inMemory(Sql.MEMORY);
                SqlDatabase restored = SqlDatabase.inMemory(Sql.MEMORY);
                Connection postgres = Postgres.emptyDatabase()) {
            restore(schema, Sql.on(original));
            String dump = dump(original);
            restore(dump, Sql.on(restored));
            assertThat(dump(restored)).isEqualTo(dump);
            Postgres.load(dump, postgres);
            assertThat(contents(query -> rows(query, postgres)))
                    .isEqualTo(contents(Sql.on(original)::rows));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "CREATE VIEW v AS SELECT id, a FROM s.t GROUP BY id",
                "CREATE TABLE t (b int); CREATE VIEW v AS SELECT x.a, y.b FROM s.t x, t y",
                "CREATE VIEW v AS WITH t AS (SELECT 1 AS a) SELECT a FROM s.t"
            })
    void refusesAViewThatWouldChangeItsMeaning(String view) {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY)) {
            restore(
                    "CREATE SCHEMA s; CREATE TABLE s.t (id int PRIMARY KEY, a int); "
                            + view
                            + "; ALTER TABLE s.t RENAME a TO z",
                    Sql.on(database));
            assertThatThrownBy(() -> dump(database)).hasMessageContaining("cannot dump view \"v\"");
        }
    }

    private static SqlDatabase random(long seed) {
        SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
        Sql sql = Sql.on(database);
        for (String statement : new RandomSchema(seed).statements()) {
            try {
                sql.run(statement);
            } catch (SqlException e) {
                assertThat(e.state().code())
                        .as("%s: %s", statement, e.getMessage())
                        .matches("2[23]...|55000|42P07");
            }
        }
        return database;
    }

    private static String dump(SqlDatabase database) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        database.connect().execute(binding -> new Dump(out, false));
        return out.toString(StandardCharsets.UTF_8);
    }

    private static void restore(String dump, Sql sql) {
        new ScriptRunner(
                        sql.session(),
                        (statement, error) -> {
                            throw new AssertionError(statement.text(), error);
                        })
                .run(ScriptReader.of("dump", dump));
    }

    /** The constraints' flags, and the rows of every table and view as text. */
    private static List<String> contents(Function<String, List<String>> database) {
        List<String> lines = new ArrayList<>(database.apply(CONSTRAINTS));
        for (String relation : database.apply(RELATIONS)) {
            lines.add(relation);
            lines.addAll(database.apply("SELECT * FROM " + relation + " ORDER BY id"));
        }
        return lines;
    }

    private static List<String> rows(String query, Connection postgres) {
        List<String> rows = new ArrayList<>();
        try (java.sql.Statement statement = postgres.createStatement();
                ResultSet result = statement.executeQuery(query)) {
            while (result.next()) {
                StringJoiner cells = new StringJoiner("|");
                for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                    String text =
                            result.getObject(column) instanceof Boolean truth
                                    ? truth.toString()
                                    : result.getString(column);
                    cells.add(
                            text == null
                                    ? "NULL"
                                    : text.isEmpty() ? "(empty)" : text.replace("\n", "\\n"));
                }
                rows.add(cells.toString());
            }
        } catch (SQLException e) {
            throw new AssertionError(query, e);
        }
        return rows;
    }

    @Test
    void viewFollowsRenamedTypesAndSequences() throws Exception {
        try (SqlDatabase original = SqlDatabase.inMemory(Sql.MEMORY);
                SqlDatabase restored = SqlDatabase.inMemory(Sql.MEMORY);
                Connection postgres = Postgres.emptyDatabase()) {
            Sql.on(original)
                    .run(
                            """
      CREATE TYPE mood AS ENUM ('sad', 'ok'); CREATE DOMAIN small AS int; CREATE SEQUENCE n;
      CREATE TABLE t (mood mood); INSERT INTO t VALUES ('ok');
      CREATE VIEW v AS SELECT mood, 'sad'::mood AS a, CAST((1) AS public.small) AS small,
          mood 'ok' AS b, '{2}'::small[] AS c, nextval('n') AS d, currval('n'::regclass) AS e,
          't'::regclass::text AS f, 'n' AS n FROM t;
      ALTER TYPE mood RENAME TO "it's"; ALTER DOMAIN small RENAME TO mood;
      ALTER SEQUENCE n RENAME TO "N'"; CREATE SEQUENCE n START 7; ALTER TABLE t RENAME TO u""");
            String dump = dump(original);
            restore(dump, Sql.on(restored));
            Postgres.load(dump, postgres);

            assertThat(dump(restored)).isEqualTo(dump);
            String query = "SELECT * FROM v";
            assertThat(
                            List.of(
                                    Sql.on(original).rows(query),
                                    Sql.on(restored).rows(query),
                                    rows(query, postgres)))
                    .containsOnly(List.of("ok|sad|1|ok|{2}|1|1|u|n"));
        }
    }

    @Test
    void regclassValuesOfViewsAndIndexesRestore() throws Exception {
        String query = "SELECT concat_ws(' ', what, others) FROM watched ORDER BY id";
        try (SqlDatabase source = SqlDatabase.inMemory(Sql.MEMORY);
                SqlDatabase copy = SqlDatabase.inMemory(Sql.MEMORY);
                Connection postgres = Postgres.emptyDatabase()) {
            Sql.on(source)
                    .run(
"""
CREATE TABLE t (id int PRIMARY KEY); CREATE VIEW v AS SELECT id FROM t; CREATE INDEX i ON t (id);
CREATE DOMAIN target AS regclass DEFAULT 'v' CHECK (VALUE <> 't_pkey'::regclass);
CREATE TABLE watched (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, what regclass DEFAULT 'v'::regclass CHECK (what <> 't_pkey'::regclass), others regclass[], kind target);
CREATE TABLE note (watched int REFERENCES watched);
CREATE INDEX ON watched (id) WHERE what = 'v'::regclass;
INSERT INTO watched (what, others) VALUES (DEFAULT, NULL), ('i', ARRAY['v'::regclass, NULL]);
INSERT INTO note VALUES (2);
ALTER VIEW v RENAME TO w""");
            String dump = dump(source);
            restore(dump, Sql.on(copy));
            Postgres.load(dump, postgres);
            assertThat(Sql.on(copy).rows(query))
                    .containsExactly("w", "i {w,NULL}")
                    .isEqualTo(rows(query, postgres));
            assertThat(dump(copy)).isEqualTo(dump);
        }
    }
}
