package dev.holdfast.sql.kinds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.Database;
import dev.holdfast.QueryResult;
import dev.holdfast.Session;
import dev.holdfast.ViolationException;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.LeakCheck;
import dev.holdfast.testing.Postgres;
import dev.holdfast.testing.Sql;
import dev.holdfast.testing.Waiting;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Tries each kind of rule in each place where rules apply. */
@ExtendWith(LeakCheck.class)
class EveryKindTest {
    private static final int MANY = Boolean.getBoolean("holdfast.long") ? 600_000 : 40_000;

    @TempDir Path directory;

    @ParameterizedTest
    @EnumSource
    void statementsAreRefusedWhole(RuleKind kind) throws Exception {
        try (KindSite site = KindSite.create(kind, "mem:")) {
            String bad = "'" + kind.bad + "'";
            site.refuses(site.insertBad(3));
            site.refuses(
                    "INSERT INTO t (id, v) VALUES (3, '" + site.good(3) + "'), (4, " + bad + ")");
            site.refuses("UPDATE t SET v = " + bad + " WHERE id = 2");
            site.refuses("UPDATE t SET id = 5, v = " + bad + " WHERE id = 2");
            site.refuses(
                    "INSERT INTO t (id, v) VALUES (2, '"
                            + site.good(3)
                            + "') ON CONFLICT (id) DO UPDATE SET v = "
                            + bad);
            site.refuses(site.insertBad(3) + " ON CONFLICT (id) DO NOTHING");
            site.refuses(
                    "MERGE INTO t USING (VALUES (2)) s (n) ON id = n WHEN MATCHED THEN UPDATE SET v = "
                            + bad);
            site.refuses(
                    "COPY t (id, v) FROM '"
                            + file("3;" + site.good(3), "4;" + kind.bad)
                            + "' (DELIMITER ';')");
            site.run(
                    "UPDATE t SET v = '"
                            + site.good(7)
                            + "' WHERE id = 2; UPDATE t SET id = 10 * id");
            assertThat(site.ids()).isEqualTo("10 20");
        }
    }

    /** The others cannot be a key, or cannot differ from their parent's type. */
    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"ENUM", "JSON_SYNTAX", "ELEMENT_DOMAIN"})
    void cascadeIsRefused(RuleKind kind) throws Exception {
        try (KindSite site = KindSite.create(kind, "mem:")) {
            site.run(
                    "CREATE TABLE parent (id int, v "
                            + kind.anyType()
                            + " UNIQUE); INSERT INTO parent SELECT id, v FROM t; ALTER TABLE t ADD FOREIGN KEY (v) REFERENCES parent (v) ON UPDATE CASCADE");
            site.run("UPDATE parent SET v = '" + site.good(7) + "' WHERE id = 2");
            site.refuses("UPDATE parent SET v = '" + kind.bad + "' WHERE id = 2");
            assertThat(site.column("SELECT v FROM t WHERE id = 2")).containsExactly(site.good(7));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"DOMAIN", "ENUM", "ELEMENT_DOMAIN"})
    void actionThatSetsADefaultIsRefused(RuleKind kind) throws Exception {
        try (KindSite site = KindSite.create(kind, "mem:")) {
            site.run(
                    "ALTER TABLE t ALTER v SET DEFAULT ('"
                            + kind.bad
                            + "' || '')::"
                            + kind.assignableType()
                            + "; CREATE TABLE parent (v "
                            + kind.description
                            + " UNIQUE); INSERT INTO parent SELECT DISTINCT v FROM t; ALTER TABLE t ADD FOREIGN KEY (v) REFERENCES parent (v) ON DELETE SET DEFAULT");
            site.refuses("DELETE FROM parent");
        }
    }

    @ParameterizedTest
    @EnumSource
    void loadRejectsAndListsTheBadRow(RuleKind kind) throws Exception {
        try (KindSite site = KindSite.create(kind, "mem:")) {
            Path rows =
                    file(
                            "3;" + site.good(3),
                            "4;" + kind.bad,
                            "x;" + site.good(9),
                            "4;" + site.good(4));
            site.run(
                    "COPY t (id, v) FROM '"
                            + rows
                            + "' (DELIMITER ';', ON_ERROR reject, REJECT_TABLE bad)");
            assertThat(site.ids()).isEqualTo("1 2 3 4");
            assertThat(
                            site.column(
                                    "SELECT line, sqlstate, fields[2] FROM bad WHERE constraint_name IS DISTINCT FROM 't_pkey' ORDER BY 1"))
                    .containsExactly("2|" + kind.state + "|" + kind.bad, "3|22P02|" + site.good(9));
        }
    }

    @ParameterizedTest
    @EnumSource
    void batchNamesItsBadEntry(RuleKind kind) throws Exception {
        try (KindSite site = KindSite.create(kind, "mem:");
                PreparedStatement insert =
                        site.connection().prepareStatement("INSERT INTO t (id, v) VALUES (?, ?)")) {
            for (int id = 3; id <= 5; id++) {
                insert.setInt(1, id);
                insert.setString(2, id == 4 ? kind.bad : site.good(id));
                insert.addBatch();
            }
            assertThat(site.refuses(insert::executeBatch).getMessage())
                    .startsWith("batch entry 1 failed");
            assertThat(site.ids()).isEqualTo("1 2");
        }
    }

    @ParameterizedTest
    @EnumSource
    void appendFailsOrRejects(RuleKind kind) throws Exception {
        String rows =
                "SELECT id, v::"
                        + kind.anyType()
                        + " AS v FROM ("
                        + kind.goodRows(3, 3)
                        + " UNION ALL SELECT 4, '"
                        + kind.bad
                        + "') s ORDER BY id";
        try (KindSite site = KindSite.create(kind, "mem:");
                Session other = site.connection().unwrap(Database.class).session()) {
            List<ViolationException> errors = new ArrayList<>();
            try (QueryResult first = other.query(rows)) {
                errors.add(
                        catchThrowableOfType(
                                ViolationException.class, () -> site.session().append("t", first)));
            }
            try (QueryResult second = other.query(rows)) {
                site.session().append("t", second, errors::add);
            }
            assertThat(errors)
                    .map(error -> error.sqlState() + " at " + error.violation().position())
                    .containsExactly(kind.state + " at 1", kind.state + " at 1");
            assertThat(site.ids()).isEqualTo("1 2 3");
        }
    }

    @ParameterizedTest
    @EnumSource
    void writerWaitsForTheTransactionThatDecides(RuleKind kind) throws Exception {
        assumeTrue(kind.hasRival() || kind == RuleKind.PERIOD);
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                KindSite texts = KindSite.open(kind, "mem:")) {
            Sql first = Sql.on(database);
            first.run(kind.schema() + "; " + kind.statement);
            String write = kind.hasRival() ? texts.insertBad(2) : texts.insertGood(1, 1);
            String obstacle =
                    kind.hasRival()
                            ? texts.insertGood(1, 1)
                            : "DELETE FROM periods WHERE lower(v) = 9";
            assertThat(behind(first, obstacle, "ROLLBACK", Sql.on(database), write)).isNull();
            first.run("DELETE FROM t");
            assertThat(behind(first, obstacle, "COMMIT", Sql.on(database), write))
                    .isEqualTo(kind.state);
        }
    }

    /** A trigger does not judge the rows that are there already. */
    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "TRIGGER")
    void alterSeesAnOlderWriterAndShowsTheRowsInItsWay(RuleKind kind) throws Exception {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                KindSite texts = KindSite.open(kind, "mem:")) {
            Sql sql = Sql.on(database);
            sql.run(kind.schema() + "; " + texts.insertGood(1, 2, kind.looseType));
            List<String> before = sql.rows("describe t");
            assertThat(behind(sql, texts.insertBad(3), "COMMIT", Sql.on(database), kind.statement))
                    .isEqualTo(kind.state);

            assertThat(sql.error(kind.statement).offenders().count())
                    .isEqualTo(kind.hasRival() ? 2 : 1);
            assertThat(sql.rows("EXPLAIN " + kind.statement))
                    .map(row -> row.split("\\|", -1)[3])
                    .isEqualTo(
                            kind.hasRival()
                                    ? List.of("(id)=(1)", "(id)=(3)")
                                    : List.of("(id)=(3)"));
            assertThat(sql.rows("describe t")).isEqualTo(before);

            sql.run("DELETE FROM t WHERE id = 3");
            assertThat(sql.rows("EXPLAIN " + kind.statement)).isEmpty();
            sql.run(
                    "BEGIN; "
                            + kind.statement
                            + "; ROLLBACK; BEGIN; "
                            + texts.insertBad(3)
                            + "; ROLLBACK; "
                            + kind.statement);
            assertThat(sql.error(texts.insertBad(3)).state().code()).isEqualTo(kind.state);
            assertThat(String.join("\n", sql.rows("describe t"))).contains(kind.description);
            assertThat(database.verify().problems()).isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource
    void ruleSurvivesACrashAndADump(RuleKind kind) throws Exception {
        Path live = directory.resolve("live");
        Path crashed = Files.createDirectory(directory.resolve("crashed"));
        try (KindSite site = KindSite.create(kind, live.toString())) {
            site.run("UPDATE t SET v = '" + site.good(7) + "' WHERE id = 2");
            try (Stream<Path> files = Files.list(live)) {
                for (Path file : files.toList()) {
                    Files.copy(file, crashed.resolve(file.getFileName()));
                }
            }
        }
        String dump = Cli.run("dump", crashed.toString()).out();
        String restored = directory.resolve("restored").toString();
        assertThat(Cli.withInput(dump.getBytes(StandardCharsets.UTF_8), "sql", restored).err())
                .isEmpty();
        assertThat(Cli.run("dump", restored).out()).isEqualTo(dump);

        for (String place : List.of(crashed.toString(), restored)) {
            assertThat(Cli.run("verify", place).code()).isZero();
            try (KindSite site = KindSite.open(kind, place)) {
                site.refuses(site.insertBad(3));
                site.run(site.insertGood(3, 3));
                assertThat(site.ids()).isEqualTo("1 2 3");
            }
        }
        try (KindSite postgres = new KindSite(kind, Postgres.emptyDatabase())) {
            Postgres.load(dump, postgres.connection());
            assertThat(postgres.ids()).isEqualTo("1 2");
            assertThat(
                            catchThrowableOfType(
                                            SQLException.class,
                                            () -> postgres.run(postgres.insertBad(3)))
                                    .getSQLState())
                    .isEqualTo(kind == RuleKind.TRIGGER ? "42883" : kind.state);
        }
    }

    @ParameterizedTest
    @EnumSource
    void ruleHoldsWhileItsPagesAreEvicted(RuleKind kind) throws Exception {
        assumeTrue(
                kind.hasRival() || kind == RuleKind.PERIOD || Boolean.getBoolean("holdfast.long"));
        try (KindSite site = KindSite.open(kind, directory + "?memory=8m")) {
            site.run(
                    kind.schema()
                            + "; ALTER TABLE t ADD padding text DEFAULT repeat('x', 200); "
                            + site.insertGood(1, MANY / 2, kind.looseType));
            site.run(kind.statement);
            // A statement's rows wait for their trigger in memory, so they must fit the budget.
            int step = kind == RuleKind.TRIGGER ? 5_000 : MANY / 2;
            for (int done = MANY / 2; done < MANY; done += step) {
                site.run(site.insertGood(done + 1, done + step));
            }
            site.refuses(site.insertBad(0));
            site.run("DELETE FROM t WHERE id % 2 = 0");
            site.refuses("UPDATE t SET v = '" + kind.bad + "' WHERE id = " + (MANY - 1));
        }
        Cli verified = Cli.run("verify", directory.toString());
        assertThat(verified.code()).as(verified.out()).isZero();
    }

    /**
     * Runs a statement that must wait for an open transaction, and returns its SQLSTATE if it then
     * fails.
     */
    private static String behind(
            Sql holder, String held, String ending, Sql waiter, String statement) throws Exception {
        holder.run("BEGIN; " + held);
        CompletableFuture<SqlException> outcome =
                CompletableFuture.supplyAsync(
                        () -> catchThrowableOfType(SqlException.class, () -> waiter.run(statement)),
                        task -> new Thread(task).start());
        while (!Waiting.isWaiting(waiter.session())) {
            assertThat(outcome).isNotDone();
            Thread.sleep(1);
        }
        holder.run(ending);
        return outcome.get() == null ? null : outcome.get().state().code();
    }

    private Path file(String... lines) throws IOException {
        return Files.write(directory.resolve("rows.txt"), List.of(lines));
    }
}
