package dev.holdfast.sql.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.Session;
import dev.holdfast.Violation;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.sql.embed.EmbeddedSession;
import dev.holdfast.sql.embed.ViolationData;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Folder;
import dev.holdfast.testing.Sql;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CopyTest {
    private final Folder folder = Folder.create();
    private final SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
    private final Sql sql = Sql.on(database);

    @BeforeEach
    void createTables() {
        sql.run(
                "CREATE TABLE p (id int PRIMARY KEY); INSERT INTO p VALUES (1); CREATE TABLE t (id int PRIMARY KEY, name varchar(5) DEFAULT 'anon', p int REFERENCES p)");
    }

    @AfterEach
    void close() {
        database.close();
        folder.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "FORMAT text",
                "DELIMITER '|', NULL 'nil', HEADER",
                "FORMAT csv",
                "FORMAT csv, QUOTE '''', ESCAPE '\\', HEADER",
                "FORMAT csv, ENCODING 'LATIN1'",
                "FORMAT arrow",
                "FORMAT arrow_stream"
            })
    void whatIsWrittenIsReadBack(String options) {
        String columns =
                "(n bigint, s text, d numeric(9, 2), w numeric, f float8, b boolean, day date, at timestamptz, raw bytea, c char(3), tags int[])";
        sql.run("CREATE TABLE a " + columns + "; CREATE TABLE b " + columns);
        sql.run(
                "INSERT INTO a SELECT n, CASE n % 3 WHEN 0 THEN '' WHEN 1 THEN E'é\\t\"''|,\\r\\n\\\\.' END, n / 7.0, n * 1e20, n / 3.0, n % 2 = 0, DATE '2000-01-01' + n, '2024-01-01 10:00:00.25+02', '\\x005c', 'x', '{1,NULL}' FROM generate_series(1, 5000) n");
        for (String name : List.of("plain", "packed.gz")) {
            assertThat(sql.run("COPY a TO '" + folder.path(name) + "' (" + options + ")").count())
                    .isEqualTo(5000);
            sql.run("DELETE FROM b; COPY b FROM '" + folder.path(name) + "' (" + options + ")");
            assertThat(sql.rows("SELECT * FROM b ORDER BY n"))
                    .isEqualTo(sql.rows("SELECT * FROM a ORDER BY n"));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            quoteCharacter = '`',
            textBlock =
                    """
            1,a"b,"c,~             # CSV                                    # 1|ab,c|NULL
            1,"",~2,,~             # CSV                                    # 1|(empty)|NULL 2|NULL|NULL
            1,"",~2,,~             # CSV FORCE NULL name FORCE NOT NULL name # 1|NULL|NULL 2|(empty)|NULL
            x~y~1,D,~2,"D",~       # (FORMAT csv, HEADER 2, DEFAULT 'D')    # 1|anon|NULL 2|D|NULL
            id,name,p~1,a,1        # (FORMAT csv, HEADER match)             # 1|a|1
            1:\\x41\\101\\::-~\\.~x # WITH DELIMITER AS ':' NULL AS '-'      # 1|AA:|NULL
            1,a,~2,b,~             # CSV WHERE id > 1                       # 2|b|NULL
            x,a,~2,longer,~3,c,~   # (FORMAT csv, ON_ERROR ignore)          # 3|c|NULL
            1,longer,x~            # (FORMAT csv, ON_ERROR set_null)        # 1|NULL|NULL
            """)
    void optionsReadAsInPostgres(String lines, String options, String rows) {
        sql.run(copy(lines, options));
        assertThat(String.join(" ", sql.rows("SELECT * FROM t"))).isEqualTo(rows);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            quoteCharacter = '`',
            textBlock =
                    """
            1,"a~b",~x,c,~      # CSV                                           # 22P02 # line 3, column id
            1,a,~1,b,~x,c,~     # CSV                                           # 23505 # line 2
            1,"a~b",1~2,c,2~    # CSV                                           # 23503 # line 3
            x,a,~1,a,~1,a,~     # (FORMAT csv, ON_ERROR ignore)                 # 23505 # line 3
            1,a,~2,b~           # (FORMAT csv, ON_ERROR ignore)                 # 22P04 # line 2
            x,a,~y,a,~          # (FORMAT csv, ON_ERROR ignore, REJECT_LIMIT 1) # 22P02 # line 2
            1,a,~~              # CSV                                           # 22P04 # line 2
            1,a,~2,"b,~         # CSV                                           # 22P04 # line 2
            1,a,~2,b\\.,~       # DELIMITER ',' NULL ''                         # 22P04 # line 2
            """)
    void anErrorNamesTheLineOfTheFirstBadRow(
            String lines, String options, String state, String place) {
        SqlException error = sql.error(copy(lines, options));
        assertThat(error.state().code()).isEqualTo(state);
        assertThat(error.detail()).contains(place);
        assertThat(sql.rows("SELECT * FROM t")).isEmpty();
    }

    @Test
    void anErrorFarDownNamesItsLine() {
        String good =
                IntStream.range(0, 30_000)
                        .mapToObj(id -> id + ",a,1~")
                        .collect(Collectors.joining());
        assertThat(sql.error(copy(good + "-1,a,2~", "CSV")).detail()).contains("line 30001");
        assertThat(sql.error(copy("x,a,1~" + good, "CSV")).detail()).contains("line 1,");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            textBlock =
                    """
            smallint      # 0 -0 32767 -32768 32768 007 +1 - 1e2
            bigint        # 9223372036854775807 -9223372036854775808 9223372036854775808 9999999999999999999 18446744073709551617
            numeric(4, 2) # 0 1. .5 -0.01 99.99 99.995 100 1.005 1.2.3 -. 00099.9
            float8        # 0.1 -0 -0.0 123456789.012345 0.1234567890123456789 9007199254740993 1e3
            date          # 2024-02-29 1900-02-29 2000-02-29 0001-01-01 0000-01-01 9999-12-31 2023-04-31 2023-13-01 2023-1-011
            time          # 00:00:00 23:59:59.999999 24:00:00 10:00:60 10:00:00.1234567 10:00:00.05 10:60:00
            timestamp     # 1969-12-31T23:59:59.5 2024-01-01T10:00:00+05 2024-01-01
            timestamptz   # 2024-01-01T10:00:00Z 2024-01-01T10:00:00-03:30 2024-01-01T10:00:00.5+14 2024-07-01T10:00:00 2024-01-01T10:00:00+16
            boolean       # t f 1 0 true false TRUE n 2 truth
            """)
    void theFastPathsAgreeWithACast(String type, String values) {
        sql.run("SET TIME ZONE 'Europe/Berlin'; CREATE TABLE v (v " + type + ")");
        for (String value : values.split(" ", -1)) {
            assertThat(
                            outcome(
                                    "DELETE FROM v; COPY v FROM '"
                                            + folder.write("v", value)
                                            + "'; SELECT v FROM v"))
                    .as(value)
                    .isEqualTo(outcome("SELECT '" + value + "'::" + type));
        }
    }

    @Test
    void rejectKeepsTheGoodRowsAndFillsTheRejectTable() {
        assertThat(
                        sql.run(
                                        copy(
                                                "1,a,1~1,longer,2~2,b~3,c,~",
                                                "(FORMAT csv, ON_ERROR reject, REJECT_TABLE bad)"))
                                .count())
                .isEqualTo(2);
        assertThat(sql.rows("SELECT id FROM t")).containsExactly("1", "3");
        assertThat(
                        sql.rows(
                                "SELECT line, constraint_name, sqlstate, column_values, fields FROM bad"))
                .containsExactly(
                        "2|NULL|22001|{longer}|{1,longer,2}",
                        "2|t_pkey|23505|{1}|{1,longer,2}",
                        "2|t_p_fkey|23503|{2}|{1,longer,2}",
                        "3|NULL|22P04|{}|{2,b}");
    }

    @Test
    void aDomainsRulesHoldForValuesOnTheFastPath() {
        sql.run("CREATE DOMAIN price AS numeric(6, 2) CHECK (VALUE > 0); CREATE TABLE d (p price)");
        String file = folder.write("d", "1.5\n-1.5\n");
        assertThat(sql.error("COPY d FROM '" + file + "'").state())
                .isEqualTo(SqlState.CHECK_VIOLATION);
        assertThat(sql.run("COPY d FROM '" + file + "' (ON_ERROR reject)").count()).isEqualTo(1);
    }

    @Test
    void rejectListsTheRulesOfDomainsAndOfArrayElements() {
        sql.run(
                "CREATE DOMAIN pos AS int NOT NULL CHECK (VALUE > 0); CREATE TABLE d (q pos, tags varchar(2)[], qs pos[])");
        String file = folder.write("d.csv", "1,{ab},{1}\n0,,\n,{abc},\n1,,{0}\n");
        assertThat(
                        sql.run(
                                        "COPY d FROM '"
                                                + file
                                                + "' (FORMAT csv, ON_ERROR reject, REJECT_TABLE bad)")
                                .count())
                .isEqualTo(1);
        assertThat(sql.rows("SELECT line || ' ' || sqlstate || ' ' || column_names[1] FROM bad"))
                .containsExactlyInAnyOrder("2 23514 q", "3 23502 q", "3 22001 tags", "4 23514 qs");
    }

    @Test
    void passingTheRejectLimitLeavesNothing() {
        assertThat(
                        sql.error(
                                        copy(
                                                "1,a,~1,a,~1,a,~",
                                                "(FORMAT csv, ON_ERROR reject, REJECT_TABLE bad, REJECT_LIMIT 1)"))
                                .state())
                .isEqualTo(SqlState.INTEGRITY_CONSTRAINT_VIOLATION);
        assertThat(sql.rows("SELECT * FROM t")).isEmpty();
        assertThat(sql.error("SELECT * FROM bad").state()).isEqualTo(SqlState.UNDEFINED_TABLE);
    }

    @Test
    void rowsThatAreAllBadTakeNoRoomInTheTable() {
        int count = 5 * Batch.DEFAULT_ROWS;
        sql.run("BEGIN");
        assertThat(sql.run(copy("1,a,2~".repeat(count), "(FORMAT csv, ON_ERROR reject)")).count())
                .isZero();
        assertThat(sql.session().takeNotices()).containsExactly(count + " rows were rejected");
        TableDef table =
                (TableDef)
                        sql.session().catalog().find(new QualifiedName(QualifiedName.PUBLIC, "t"));
        assertThat(database.engine().store().structures().table(table.storeId()).estimatedRows())
                .isZero();
    }

    @ParameterizedTest
    @CsvSource({"COMMIT, 1", "ROLLBACK, 2"})
    void aRejectingLoadWaitsForAKeyInDoubt(String outcome, long stored) throws Exception {
        Sql other = Sql.on(database);
        other.run("BEGIN; INSERT INTO t VALUES (1)");
        String statement = copy("1,a,~2,b,~", "(FORMAT csv, ON_ERROR reject)");
        sql.run("SET lock_timeout = 20");
        assertThat(sql.error(statement).state()).isEqualTo(SqlState.LOCK_NOT_AVAILABLE);
        sql.run("SET lock_timeout = 0");
        Future<Long> load = CompletableFuture.supplyAsync(() -> sql.run(statement).count());
        other.run(outcome);
        assertThat(load.get()).isEqualTo(stored);
        assertThat(sql.rows("SELECT id FROM t ORDER BY id")).containsExactly("1", "2");
    }

    @Test
    void aSessionCanBeDeniedFiles() {
        sql.session().forbidFileAccess();
        assertThat(sql.error(copy("1,a,~", "CSV")).state())
                .isEqualTo(SqlState.INSUFFICIENT_PRIVILEGE);
        assertThat(sql.error("COPY t TO '" + folder.path("out") + "'").state())
                .isEqualTo(SqlState.INSUFFICIENT_PRIVILEGE);
        assertThat(Path.of(folder.path("out"))).doesNotExist();
    }

    @Test
    void anArrowFileThatWasCutShortIsRefused() {
        sql.run("COPY p TO '" + folder.path("p") + "' (FORMAT arrow); DELETE FROM p");
        byte[] whole = folder.bytes("p");
        for (int length = 0; length < whole.length; length += 4) {
            assertThat(
                            sql.error(
                                            "COPY p FROM '"
                                                    + folder.write(
                                                            "p", Arrays.copyOf(whole, length))
                                                    + "' (FORMAT arrow)")
                                    .state())
                    .isEqualTo(SqlState.BAD_COPY_FILE_FORMAT);
        }
    }

    @Test
    void anAppendReportsItsRejectedRowsAndItsCallbackCanStopIt() {
        Session session = new EmbeddedSession(sql.session());
        try (BufferAllocator allocator = new RootAllocator();
                IntVector ids = new IntVector("id", allocator)) {
            for (int row = 0; row < 3; row++) {
                ids.setSafe(row, row);
            }
            ids.setValueCount(3);
            VectorSchemaRoot batch = VectorSchemaRoot.of(ids);
            assertThatThrownBy(
                            () ->
                                    session.append(
                                            "p",
                                            batch,
                                            violation -> {
                                                throw new IllegalStateException("enough");
                                            }))
                    .hasMessage("enough");
            List<Violation> rejected = new ArrayList<>();
            assertThat(session.append("p", batch, error -> rejected.add(error.violation())))
                    .isEqualTo(2);
            assertThat(rejected)
                    .containsExactly(
                            new ViolationData("p", "p_pkey", List.of("id"), List.of("1"), 1));
        }
    }

    private String outcome(String statements) {
        try {
            return sql.row(statements);
        } catch (SqlException e) {
            return e.state().code();
        }
    }

    /** A tilde stands for a line end. */
    private String copy(String lines, String options) {
        return "COPY t FROM '" + folder.write("in", lines.replace('~', '\n')) + "' " + options;
    }
}
