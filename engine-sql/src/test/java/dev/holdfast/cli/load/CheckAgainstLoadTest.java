package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Folder;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** A check leaves most rows out of its load, and must report just what a load of them all does. */
class CheckAgainstLoadTest {
    private static final boolean LONG = Boolean.getBoolean("holdfast.long");

    @Test
    void aCheckReportsWhatALoadDoes() {
        for (int seed = 0; seed < (LONG ? 300 : 25); seed++) {
            Random random = new Random(seed);
            try (Folder folder = Folder.create()) {
                String schema =
                        folder.write(
                                "schema.sql",
                                RandomDelivery.write(random, folder, seed % 25 == 0 ? 9000 : 150));
                compare("seed " + seed, folder, schema, random.nextBoolean());
            }
        }
    }

    @Test
    void rowsOfParquetFilesAreFoundAgain() {
        try (Folder folder = Folder.create()) {
            String schema =
                    folder.write(
                            "schema.sql",
                            """
          CREATE TABLE parent (id text PRIMARY KEY, age int CHECK (age > 0));
          CREATE TABLE child (id int PRIMARY KEY, parent text REFERENCES parent);
          """);
            Path data = Path.of(folder.write("data/README", "")).getParent();
            int rows = 140_000;
            Cli made =
                    Cli.run(
                            "sql",
                            ":memory:",
                            "-c",
                            """
          COPY (SELECT 'p' || n AS id, n %% 900 AS age FROM generate_series(1, 1000) n) TO '%s' (FORMAT parquet);
          COPY (SELECT n - (n %% 9001 = 0)::int AS id, 'p' || (n / 139 + 1) AS parent FROM generate_series(1, %d) n) TO '%s' (FORMAT parquet);
          """
                                    .formatted(
                                            data.resolve("parent.parquet"),
                                            rows,
                                            data.resolve("child.parquet")));
            assertThat(made.code()).as(made.err()).isZero();
            assertThat(compare("Parquet", folder, schema, false))
                    .contains("child_pkey", "Its parent, on", "parent_age_check");
        }
    }

    @Test
    void theFirstFaultOfAFileIsReportedWhateverTheThreads() {
        try (Folder folder = Folder.create()) {
            String schema = folder.write("schema.sql", "CREATE TABLE t (a int, b text)");
            String rows = "1,x\n".repeat(3 * Batch.DEFAULT_ROWS);
            String file =
                    folder.write(
                            "t.csv", "a,b\n" + rows + "b,a\n" + rows + "b,a\n" + rows + "1,\"open");
            for (int threads : new int[] {1, 4}) {
                Cli check = check(Map.of("holdfast.threads", threads), schema, file);
                assertThat(check.code()).isEqualTo(2);
                assertThat(check.err())
                        .contains(
                                "a second header", "on line " + (3 * Batch.DEFAULT_ROWS + 2) + ".");
            }
        }
    }

    @Test
    void aCharKeyThatComesPaddedIsStillADuplicate() {
        try (Folder folder = Folder.create()) {
            String schema =
                    folder.write(
                            "schema.sql",
                            "CREATE TABLE t (a char(3) PRIMARY KEY); INSERT INTO t VALUES ('ab');");
            folder.write("data/t.csv", "a\n\"ab \"\n");
            assertThat(compare("char", folder, schema, false)).contains("t_pkey");
        }
    }

    @Test
    void aFunctionInARuleSeesEveryRowOfAnotherTable() {
        try (Folder folder = Folder.create()) {
            String schema =
                    folder.write(
                            "schema.sql",
                            """
        CREATE TABLE a (id int PRIMARY KEY);
        CREATE FUNCTION known(n int) RETURNS boolean STABLE LANGUAGE sql AS 'SELECT EXISTS (SELECT FROM a WHERE id = n)';
        CREATE TABLE b (id int CHECK (known(id)));
        """);
            folder.write("data/a.csv", "id\n1\n2\n");
            folder.write("data/b.csv", "id\n1\n3\n");
            compare("function", folder, schema, false);
        }
    }

    @Test
    void oneLateByteDecidesTheEncodingOfALargeFile() throws IOException {
        try (Folder folder = Folder.create()) {
            String schema =
                    folder.write("schema.sql", "CREATE TABLE t (a text CHECK (a <> 'café'))");
            String rows = "a\n" + ("x".repeat(999) + "\n").repeat(5000) + "café\n";
            Path file =
                    Files.writeString(
                            folder.root().resolve("t.csv"), rows, StandardCharsets.ISO_8859_1);
            assertThat(check(Map.of("holdfast.threads", 4), schema, file.toString()).out())
                    .contains("Windows-1252", "\"line\":5002", "t_a_check");
        }
    }

    @Test
    void rowsOfACompressedFileAreFoundAgain() throws IOException {
        try (Folder folder = Folder.create()) {
            String schema =
                    folder.write("schema.sql", "CREATE TABLE t (a int PRIMARY KEY, b text)");
            Path data = Files.createDirectory(folder.root().resolve("data"));
            try (Writer out =
                    new OutputStreamWriter(
                            new GZIPOutputStream(Files.newOutputStream(data.resolve("t.csv.gz"))),
                            StandardCharsets.UTF_16)) {
                out.write("a,b\n");
                for (int row = 1; row <= 30_000; row++) {
                    out.write(row % 7001 + row / 7001 * 7000 + ",\"é\n" + row + "\"\n");
                }
            }
            assertThat(compare("gzip", folder, schema, false)).contains("\"rejected\":4");
        }
    }

    private static String compare(String name, Folder folder, String schema, boolean spills) {
        String data = folder.root().resolve("data").toString();
        String database = folder.root().resolve("db").toString();
        Cli created = Cli.run("sql", database, "-f", schema);
        assertThat(created.code()).as(name + ": " + created.err()).isZero();
        Cli load = Cli.run("load", database, data, "--format", "json");
        assertThat(load.code()).as(name + ": " + load.err()).isLessThan(2);
        for (int threads : new int[] {1, 4}) {
            Cli check =
                    check(
                            Map.of(
                                    "holdfast.threads",
                                    threads,
                                    "holdfast.keyBytes",
                                    spills ? 2000 : 1 << 26),
                            schema,
                            data);
            assertThat(check.code()).as(name + ": " + check.err()).isEqualTo(load.code());
            assertThat(findings(check)).as(name).isEqualTo(findings(load));
        }
        return load.out();
    }

    /** All but the notices, some of which only a check gives. */
    private static String findings(Cli run) {
        return run.out().substring(0, run.out().indexOf("\"notices\""));
    }

    private static Cli check(Map<String, Integer> properties, String schema, String data) {
        Properties before = (Properties) System.getProperties().clone();
        System.setProperty("holdfast.smallCheckBytes", "0");
        properties.forEach((name, value) -> System.setProperty(name, value.toString()));
        try {
            return Cli.run("check", schema, data, "--format", "json");
        } finally {
            for (String name :
                    List.of("holdfast.smallCheckBytes", "holdfast.threads", "holdfast.keyBytes")) {
                System.getProperties().compute(name, (key, changed) -> before.get(key));
            }
        }
    }
}
