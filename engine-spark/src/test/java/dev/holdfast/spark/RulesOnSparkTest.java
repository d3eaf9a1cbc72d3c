package dev.holdfast.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Folder;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** The rules that take more than keys, and what the command gives beside its report. */
class RulesOnSparkTest {
    private final Folder folder = Folder.create();

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    @Test
    void sequencesTriggersFunctionsAndReportsWorkAsLocally() {
        String schema =
                folder.write(
                        "schema.sql",
                        """
                        SET TimeZone = 'Asia/Tokyo';
                        CREATE FUNCTION short(t text) RETURNS boolean LANGUAGE sql AS 'SELECT length(t) < 5';
                        CREATE TABLE people (id serial PRIMARY KEY, name text UNIQUE CHECK (short(name)), seen timestamptz CHECK (seen < now()));
                        CREATE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                          IF NEW.name = 'skip' THEN RETURN NULL; END IF;
                          IF NEW.name = 'no' THEN RAISE 'not among people'; END IF;
                          NEW.name := lower(NEW.name); RETURN NEW; END $$;
                        CREATE TRIGGER tidy BEFORE INSERT ON people FOR EACH ROW EXECUTE FUNCTION tidy();
                        CREATE TABLE pets (owner int REFERENCES people, vet text REFERENCES people (name));
                        """);
        folder.write(
                "data/people.csv",
                "name,seen\nAda,\nskip,\nno,\nbob,2999-01-01 00:00\nskip,\nADA,\nlonger,\neve,\n");
        folder.write("data/pets.csv", "owner,vet\n1,ada\n2,\n6,\n8,Eve \n9,eve\n");
        String[] arguments = {
            "check",
            schema,
            folder.path("data"),
            "--report",
            folder.path("page.html"),
            "--rejects",
            folder.path("bad")
        };
        Cli.run(arguments);
        String page = folder.read("page.html");
        String bad = folder.read("bad/people.csv");
        Cli run =
                LocalSpark.requireAsLocal("people", Map.of(LocalSpark.SPLIT_BYTES, 30), arguments);
        assertThat(run.out())
                .contains(
                        "not among people",
                        "people_name_key",
                        "+09",
                        "is like \"eve\"",
                        "5 good rows, 8 bad");
        assertThat(folder.read("page.html")).isEqualTo(page);
        assertThat(folder.read("bad/people.csv")).isEqualTo(bad);
    }

    @Test
    void partitionsKeepTheirOwnRulesAndFiles() {
        String schema =
                folder.write(
                        "schema.sql",
                        """
                        CREATE TABLE t (id int, code text) PARTITION BY RANGE (id);
                        CREATE TABLE low PARTITION OF t (UNIQUE (code)) FOR VALUES FROM (0) TO (10);
                        CREATE TABLE high PARTITION OF t (CHECK (code <> 'x')) FOR VALUES FROM (10) TO (20);
                        CREATE EXTENSION citext;
                        CREATE TABLE c (code text REFERENCES low (code), name citext UNIQUE, words tsvector);
                        CREATE TRIGGER words BEFORE INSERT ON c FOR EACH ROW EXECUTE FUNCTION tsvector_update_trigger(words, 'pg_catalog.simple', code);
                        """);
        folder.write("data/low.csv", "id,code\n1,a\n2,a\n11,b\n");
        folder.write("data/t.csv", "id,code\n12,a\n13,x\n20,c\n3,b\n");
        folder.write("data/c.csv", "code,name\na,Ada\nb,ADA\nx,Bob\n");
        Cli run =
                LocalSpark.requireAsLocal(
                        "partitions", Map.of(), "check", schema, folder.path("data"));
        assertThat(run.out()).contains("4 good rows, 6 bad");
    }

    @Test
    void anAssertionIsJudgedByItsKeyOverTheGoodRows() {
        String schema =
                folder.write(
                        "schema.sql",
                        """
                        CREATE TABLE legs (id int PRIMARY KEY, entry int, amount int NOT NULL CHECK (amount <> 0), reverses int, note text NOT NULL);
                        INSERT INTO legs VALUES (0, 1, 5, NULL, 'opening');
                        CREATE ASSERTION balanced CHECK (NOT EXISTS (SELECT entry, sum(amount) FROM legs GROUP BY entry HAVING sum(amount) <> 0));
                        CREATE ASSERTION reversed CHECK (NOT EXISTS (SELECT a.amount FROM legs a JOIN legs b ON a.reverses = b.id WHERE a.amount <> -b.amount));
                        """);
        StringBuilder rows = new StringBuilder("id,entry,amount,reverses,note\n");
        for (int id = 1; id <= 60; id++) {
            rows.append(
                    "%d,%s,%d,%s,n\n"
                            .formatted(
                                    id,
                                    id == 30 ? "" : id % 15,
                                    id == 7 ? 0 : id <= 30 ? 3 : -3,
                                    id % 4 == 0 ? id / 3 : ""));
        }
        String[] arguments = {
            "check", schema, folder.write("legs.csv", rows.toString()), "--format", "json"
        };
        Cli local = Cli.run(arguments);
        Cli spark = LocalSpark.run(LocalSpark.finelyDivided(400), arguments);
        assertThat(local.out()).contains("assertion \\\"balanced", "assertion \\\"reversed");
        assertThat(violations(spark)).containsExactlyInAnyOrderElementsOf(violations(local));
        assertThat(spark.err()).isEqualTo(local.err());
    }

    @Test
    @EnabledIfSystemProperty(named = "holdfast.long", matches = "true")
    void chainsThatOutlastTheRoundsAreLeftToOneTask() {
        String schema =
                folder.write(
                        "schema.sql",
                        "CREATE TABLE t (id int PRIMARY KEY CHECK (id > 0), up int REFERENCES t)");
        String file =
                folder.write(
                        "t.csv",
                        IntStream.range(0, 90)
                                .mapToObj(n -> n + "," + (n == 0 ? "" : n - 1) + "\n")
                                .collect(Collectors.joining("", "id,up\n", "99,\n")));
        Cli run =
                LocalSpark.requireAsLocal(
                        "chain",
                        Map.of(
                                LocalSpark.INTERNAL + "taskRows",
                                0,
                                LocalSpark.INTERNAL + "mostShares",
                                1),
                        "check",
                        schema,
                        file);
        assertThat(run.out()).contains("takes 89 rows with it", "1 good row");
    }

    @Test
    void whatNoTaskCanDoStopsTheCheckWithItsReason() {
        String schema =
                folder.write(
                        "schema.sql",
                        """
                        CREATE TABLE t (id int, n int);
                        CREATE FUNCTION next() RETURNS int LANGUAGE sql AS 'SELECT max(id) + 1 FROM t';
                        ALTER TABLE t ALTER id SET DEFAULT next();
                        """);
        Cli run = LocalSpark.run(Map.of(), "check", schema, folder.write("t.csv", "n\n1\n"));
        assertThat(run.err()).contains("the default of column \"id\"", "may read other rows");
        assertThat(run.code()).isEqualTo(2);
        assertThat(
                        LocalSpark.run(
                                        Map.of(),
                                        "check",
                                        schema,
                                        "flaky:" + folder.path("none.csv"))
                                .err())
                .contains("no file matches");
        folder.write("lake/t/_delta_log/0.json", "{}");
        assertThat(
                        LocalSpark.run(
                                        Map.of(),
                                        "check",
                                        schema,
                                        "flaky:" + folder.write("lake/t/part-0.csv", "id\n1\n"))
                                .err())
                .contains("is a Delta table");
    }

    @Test
    @EnabledIfSystemProperty(named = "holdfast.long", matches = "true")
    void assertionsOfEveryShapeFindWhatALocalCheckDoes() {
        List<String> queries =
                List.of(
                        "SELECT t.name FROM teams t WHERE NOT EXISTS (SELECT FROM players p WHERE p.team = t.id AND p.age > 30)",
                        "SELECT team FROM players JOIN (SELECT id AS team, size FROM teams) t USING (team) WHERE age > 12 * size",
                        "SELECT t.id FROM teams t LEFT JOIN players p ON p.team = t.id GROUP BY t.id HAVING count(p.id) > t.size",
                        "SELECT * FROM ranked WHERE place > 3",
                        "SELECT t.id FROM teams t WHERE t IS NOT NULL AND t.id < 9",
                        "SELECT fee FROM players GROUP BY fee HAVING count(*) > 11");
        StringBuilder schema =
                new StringBuilder(
                        """
                        CREATE TABLE teams (id bigint PRIMARY KEY, name text NOT NULL, size int);
                        CREATE TABLE players (id int PRIMARY KEY, team int REFERENCES teams, age int, fee numeric);
                        CREATE VIEW ranked AS SELECT id, row_number() OVER (PARTITION BY team ORDER BY age, id) AS place FROM players;
                        """);
        for (int i = 0; i < queries.size(); i++) {
            schema.append(
                    "CREATE ASSERTION a%d CHECK (NOT EXISTS (%s));\n".formatted(i, queries.get(i)));
        }
        Random random = new Random(1);
        folder.write(
                "data/teams.csv",
                IntStream.range(0, 30)
                        .mapToObj(n -> n + ",T" + n + "," + (1 + random.nextInt(4)) + "\n")
                        .collect(Collectors.joining("", "id,name,size\n", "")));
        folder.write(
                "data/players.csv",
                IntStream.range(0, 90)
                        .mapToObj(
                                n ->
                                        "%d,%s,%d,%s\n"
                                                .formatted(
                                                        n % 85,
                                                        n % 17 == 0 ? "" : random.nextInt(32),
                                                        18 + random.nextInt(20),
                                                        n % 7 == 0
                                                                ? ""
                                                                : random.nextInt(6)
                                                                        + (n % 2 == 0
                                                                                ? ".5"
                                                                                : ".50")))
                        .collect(Collectors.joining("", "id,team,age,fee\n", "")));
        String[] arguments = {
            "check",
            folder.write("schema.sql", schema.toString()),
            folder.path("data"),
            "--format",
            "json"
        };
        Cli local = LocalSpark.requireAsLocal("one share", Map.of(), arguments);
        assertThat(local.err()).contains("a0, a1, a2, a3, a4, a5 are broken");
        assertThat(violations(LocalSpark.run(LocalSpark.finelyDivided(500), arguments)))
                .containsExactlyInAnyOrderElementsOf(violations(local));
    }

    @Test
    void aRuleThatReadsOtherRowsIsListedAndFailsStrict() {
        String schema =
                folder.write(
                        "schema.sql",
                        """
                        CREATE TABLE t (id int) PARTITION BY RANGE (id);
                        CREATE TABLE rest PARTITION OF t DEFAULT;
                        CREATE FUNCTION few() RETURNS boolean LANGUAGE sql AS 'SELECT count(*) < 1 FROM t';
                        ALTER TABLE t ADD CONSTRAINT counted CHECK (few());
                        CREATE FUNCTION guard() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF NOT few() THEN RAISE 'full'; END IF; RETURN NEW; END $$;
                        CREATE TRIGGER guard BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION guard();
                        CREATE CONSTRAINT TRIGGER later AFTER INSERT ON t FOR EACH ROW EXECUTE FUNCTION guard();
                        CREATE ASSERTION small CHECK ((SELECT count(*) FROM t) < 2);
                        """);
        String file = folder.write("t.csv", "id\n1\n2\n");
        Cli lenient = LocalSpark.run(Map.of(), "check", schema, file, "--warn", "small");
        assertThat(lenient.err())
                .contains(
                        "trigger guard of t is not checked",
                        "constraint counted of t is not checked",
                        "assertion small is not checked");
        assertThat(lenient.code()).isZero();
        Cli strict = LocalSpark.run(Map.of(), "check", schema, file, "--strict");
        assertThat(strict.out()).contains("--strict finds 4 faults");
        assertThat(strict.code()).isEqualTo(1);
    }

    @Test
    void theOutputHasTheGoodRowsAndTheViolations() {
        String schema =
                folder.write(
                        "schema.sql",
                        "CREATE TABLE t (id int PRIMARY KEY, tag uuid DEFAULT '00000000-0000-0000-0000-000000000007')");
        String file = folder.write("t.csv", "id\n1\n2\n1\nx\n3\n");
        String[] arguments = {"check", schema, file, "--output", folder.path("out")};
        assertThat(LocalSpark.run(Map.of(LocalSpark.SPLIT_BYTES, 6), arguments).code())
                .isEqualTo(1);
        SparkSession spark = LocalSpark.session(Map.of());
        assertThat(spark.read().parquet(folder.path("out/good/t")).collectAsList())
                .extracting(row -> row.getInt(0) + row.getString(1).substring(35))
                .containsExactlyInAnyOrder("17", "27", "37");
        assertThat(
                        spark.read()
                                .parquet(folder.path("out/violations"))
                                .select("file", "line", "rule")
                                .collectAsList())
                .extracting(Row::toString)
                .containsExactlyInAnyOrder(
                        "[" + file + ",4,t_pkey]", "[" + file + ",5,type of id]");
        assertThat(LocalSpark.run(Map.of(), arguments).err()).contains("is not an empty folder");
    }

    @Test
    void keysThatHalfTheRowsShareReachNoTaskInBulk() throws Exception {
        String schema =
                folder.write(
                        "schema.sql",
                        "CREATE TABLE p (id int PRIMARY KEY); CREATE TABLE c (id int PRIMARY KEY, p int REFERENCES p);");
        int rows = 20_000;
        folder.write("data/p.csv", "id\n1\n");
        folder.write(
                "data/c.csv",
                IntStream.range(0, rows)
                        .mapToObj(n -> n % 2 == 0 ? "7,1\n" : "8,2\n")
                        .collect(Collectors.joining("", "id,p\n", "")));
        AtomicLong shuffled = new AtomicLong();
        SparkListener listener =
                new SparkListener() {
                    @Override
                    public void onTaskEnd(SparkListenerTaskEnd end) {
                        shuffled.addAndGet(end.taskMetrics().shuffleWriteMetrics().bytesWritten());
                    }
                };
        SparkContext context = LocalSpark.session(Map.of()).sparkContext();
        context.listenerBus().waitUntilEmpty();
        context.addSparkListener(listener);
        Map<String, Object> settings =
                Map.of(
                        LocalSpark.SPLIT_BYTES,
                        2 * rows + 10,
                        LocalSpark.INTERNAL + "taskRows",
                        100,
                        LocalSpark.INTERNAL + "broadcastBytes",
                        0,
                        LocalSpark.INTERNAL + "mostShares",
                        2);
        Cli run = LocalSpark.requireAsLocal("skew", settings, "check", schema, folder.path("data"));
        context.listenerBus().waitUntilEmpty();
        context.removeSparkListener(listener);
        assertThat(run.out()).contains("2 good rows, 19,999 bad");
        assertThat(shuffled.get()).isBetween(1L, 2L * rows);
        assertThat(context.getPersistentRDDs().size()).isZero();
    }

    private static List<String> violations(Cli run) {
        String out = run.out();
        return LocalSpark.inLines(
                out.substring(out.indexOf("\"violations\""), out.indexOf("],\"notices\"")) + ",");
    }
}
