package dev.holdfast.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.cli.print.Console;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.LeakCheck;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

@ExtendWith(LeakCheck.class)
class SqlCommandTest {
    @TempDir Path directory;

    @Test
    void chinookLoadsUnchangedAndKeepsItsRulesInASecondProcess()
            throws IOException, InterruptedException {
        Path script = Path.of("../../shared/data/chinook/chinook.sql");
        assumeTrue(Files.exists(script), "the Chinook data is absent");
        String database = directory.resolve("chinook").toString();
        Cli load = Cli.run("sql", database, "-f", script.toString());
        assertThat(load.code()).as(load.err()).isZero();
        assertThat(load.err())
                .contains(
                        "passed over DROP DATABASE",
                        "passed over CREATE DATABASE",
                        ":28: NOTICE: passed over \\c");

        List<String> command =
                new ArrayList<>(
                        List.of(
                                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                                "-cp",
                                System.getProperty("java.class.path"),
                                Main.class.getName(),
                                "sql",
                                database,
                                "--keep-going",
                                "--format",
                                "csv"));
        for (String table :
                "album artist customer employee genre invoice invoice_line media_type playlist playlist_track track"
                        .split(" ", -1)) {
            command.addAll(List.of("-c", "SELECT count(*) FROM " + table));
        }
        command.addAll(
                List.of(
                        "-c",
                        "INSERT INTO artist VALUES (1, 'Twin'); INSERT INTO album VALUES (9999, 'Orphan', 9999); INSERT INTO artist VALUES (9999, repeat('x', 121))"));
        Process second = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(second.getInputStream().readAllBytes(), UTF_8);
        assertThat(second.waitFor()).isEqualTo(1);
        assertThat(
                        output.lines()
                                .filter(line -> line.matches("\\d+"))
                                .mapToInt(Integer::parseInt)
                                .sum())
                .isEqualTo(15_607);
        assertThat(output)
                .containsSubsequence(
                        "ERROR 23505", "ERROR 23503", "ERROR 22001", "3 of 14 statements failed");
    }

    @Test
    void theFirstErrorStopsTheRunAndNamesItsFileAndLine() throws IOException {
        Path script =
                Files.writeString(
                        directory.resolve("a.sql"),
                        "CREATE TABLE t (id int PRIMARY KEY);\r\n-- ;\r\n\r\nINSERT INTO t\r\nVALUES (1), (1);\r\nSELECT 1;");
        Cli run = Cli.run("sql", ":memory:", "-f", script.toString(), "-c", "SELECT 2");
        assertThat(run.code()).isEqualTo(1);
        assertThat(run.out()).isEqualTo("CREATE TABLE\n");
        assertThat(run.err())
                .startsWith(
                        script
                                + ":4: ERROR 23505: duplicate key value violates unique constraint \"t_pkey\"\nDETAIL: ");
    }

    @Test
    void filesAndCommandsRunInTheOrderGiven() throws IOException {
        Path script = Files.writeString(directory.resolve("a.sql"), "SELECT 2 AS b");
        Cli run =
                Cli.withInput(
                        "SELECT 4 AS d".getBytes(UTF_8),
                        "sql",
                        ":memory:",
                        "--format=csv",
                        "-c",
                        "SELECT 1 AS a",
                        "-f",
                        script.toString(),
                        "-c",
                        "-- a comment\nSELECT 3 AS c",
                        "-f",
                        "-");
        assertThat(run).isEqualTo(new Cli(0, "a\n1\nb\n2\nc\n3\nd\n4\n", ""));
    }

    @Test
    void keepGoingEndsWithASummary() {
        Cli run =
                script(
                        "SELECT 1/0;\nSELECT 1x;\nSELECT (1;\nSELECT 7 AS n;\n"
                                + "SELECT 2/0;".repeat(11),
                        "--keep-going",
                        "--format=csv");
        assertThat(run.code()).isEqualTo(1);
        assertThat(run.out()).isEqualTo("n\n7\n");
        assertThat(run.err())
                .containsSubsequence(
                        "14 of 15 statements failed:",
                        "22012 division by zero: 12",
                        "<stdin>:1: division by zero",
                        "and 2 more",
                        "42601 syntax error: 2");
    }

    @Test
    void copyTakesItsDataFromTheScriptAndAFailedOneLeavesNoDataToRun() {
        Cli run =
                script(
                        """
                CREATE TABLE t (id int PRIMARY KEY, s text);
                COPY t FROM stdin;
                1\tit's; one
                \\.
                COPY t FROM stdin;
                2\ttwo
                1\t; DROP TABLE t;
                \\.
                COPY absent FROM stdin;
                DROP TABLE t;
                \\.
                COPY t TO stdout;
                """,
                        "--keep-going");
        assertThat(run.out()).isEqualTo("CREATE TABLE\nCOPY 1\n1\tit's; one\n");
        assertThat(run.err())
                .containsSubsequence("<stdin>:7: ERROR 23505", "<stdin>:9: ERROR 42P01", "2 of 5");
    }

    @Test
    void aWrongCallExitsWithTwoAndCreatesNothing() {
        String database = directory.resolve("db").toString();
        Map.of(
                        List.of("sql"),
                        "DB",
                        List.of("sql", database, "-f", "absent.sql"),
                        "no such file",
                        List.of("sql", database, "--format", "xml"),
                        "xml",
                        List.of("sql", database, "--memory", "much"),
                        "not a size",
                        List.of("sql", database, "--formt"),
                        "Did you mean --format?",
                        List.of("sql", ""),
                        "DB is empty",
                        List.<String>of(),
                        "Usage")
                .forEach(
                        (arguments, message) -> {
                            Cli run = Cli.run(arguments.toArray(String[]::new));
                            assertThat(run.code()).isEqualTo(2);
                            assertThat(run.err()).contains(message).doesNotContain("Exception");
                        });
        assertThat(directory).isEmptyDirectory();
    }

    @Test
    void everyCommandHasHelpWithAnExample() {
        assertThat(Cli.run("--help").out()).contains("Example");
        for (Class<?> command : Main.class.getAnnotation(CommandLine.Command.class).subcommands()) {
            String name = command.getAnnotation(CommandLine.Command.class).name();
            assertThat(Cli.run(name, "--help").out())
                    .containsSubsequence("Usage", "Example", "holdfast " + name);
        }
    }

    @Test
    void aSyntaxErrorPointsAtItsPlace() {
        assertThat(script("SELECT 1;\nSELECT\n\t'日本', 2 3;").err())
                .isEqualTo(
                        """
                <stdin>:3: ERROR 42601: syntax error at or near "3"
                LINE 3:  '日本', 2 3;
                                   ^
                """);
    }

    @Test
    void aMisspeltNameSuggestsTheNearest() {
        String err =
                script(
                                "CREATE TABLE orders (\"Total\" int, price int); SELECT * FROM ordres; SELECT total FROM orders; SELECT lenght('a'); SELCT 1; SELECT zzz FROM orders",
                                "--keep-going")
                        .err();
        assertThat(err.lines().filter(line -> line.contains("Did you mean")))
                .containsExactly(
                        "HINT: Did you mean orders?",
                        "HINT: Did you mean \"Total\"?",
                        "HINT: Did you mean length?",
                        "HINT: Did you mean SELECT?");
    }

    @Test
    void tablesAlignWideCharactersAndEscapeControls() {
        assertThat(
                        script(
                                        "CREATE TABLE t (s text, n int); INSERT INTO t VALUES ('日本語', 1), (E'a\\x1b[2J\\n', 200), (NULL, NULL); SELECT * FROM t")
                                .out())
                .isEqualTo(
                        """
                CREATE TABLE
                INSERT 3
                 s          |    n
                ------------+------
                 日本語     |    1
                 a\\x1B[2J\\n |  200
                 NULL       | NULL
                (3 rows)
                """);
        assertThat(script("SELECT E'\\x1b]0;x'::int").err())
                .contains("\\x1B]0;x")
                .doesNotContain("\u001b");
    }

    @Test
    void csvGuardsFormulasAloudAndTellsNullFromEmpty() {
        String query =
                "SELECT '=1+1' AS \"@a\", '''=x' AS b, -5 AS c, '' AS d, NULL AS e, E'x,\"y\\n' AS f";
        Cli guarded = script(query, "--format=csv");
        assertThat(guarded.out()).isEqualTo("'@a,b,c,d,e,f\n'=1+1,''=x,-5,\"\",,\"x,\"\"y\n\"\n");
        assertThat(guarded.err()).contains("3 cells", "--raw");
        assertThat(script(query, "--format=csv", "--raw"))
                .isEqualTo(new Cli(0, "@a,b,c,d,e,f\n=1+1,'=x,-5,\"\",,\"x,\"\"y\n\"\n", ""));
    }

    @Test
    void jsonIsValidForEveryValue() {
        assertThat(
                        script(
                                        "SELECT 1.50 AS a, 'NaN'::float8 AS a, true AS a_2, NULL AS n, E'\"\\n\\x7f' AS s; SELECT 1 WHERE false",
                                        "--format=json")
                                .out())
                .isEqualTo(
                        "[{\"a\":1.50,\"a_3\":\"NaN\",\"a_2\":true,\"n\":null,\"s\":\"\\\"\\n\\u007F\"}]\n[]\n");
    }

    @Test
    void encodingsAreReadOrNamed() {
        String query = "SELECT 'é' AS e;";
        for (byte[] input :
                List.of(
                        ("\uFEFF" + query).getBytes(UTF_8),
                        ("\uFEFF" + query).getBytes(UTF_16LE),
                        ("SET client_encoding = 'LATIN1';\n" + query).getBytes(ISO_8859_1))) {
            assertThat(Cli.withInput(input, "sql", ":memory:", "--format=csv"))
                    .isEqualTo(new Cli(0, "e\né\n", ""));
        }
        Cli bad =
                Cli.withInput(
                        ("SELECT 1 AS a;\n\n" + query).getBytes(ISO_8859_1),
                        "sql",
                        ":memory:",
                        "--format=csv");
        assertThat(bad.out()).isEqualTo("a\n1\n");
        assertThat(bad.err())
                .startsWith(
                        "<stdin>:3: ERROR 22021: invalid byte sequence for encoding \"UTF8\": 0xe9");
        assertThat(Cli.withInput(query.getBytes(UTF_16LE), "sql", ":memory:").err())
                .contains("UTF-16");
    }

    @Test
    void scriptsIncludeOthersButNotForEver() throws IOException {
        Files.writeString(directory.resolve("inner.sql"), "SELECT 1 AS a;\n\\ir inner.sql");
        Cli run =
                script(
                        "\\i '" + directory.resolve("inner.sql") + "'\nSELECT 2 AS b",
                        "--format=csv");
        assertThat(run.out()).isEqualTo("a\n1\n".repeat(32));
        assertThat(run.err()).contains("inner.sql:2: ERROR 54000");
    }

    @Test
    void anOpenTransactionIsRolledBackAloud() {
        assertThat(
                        Cli.run("sql", directory.toString(), "-c", "BEGIN; CREATE TABLE t (a int)")
                                .err())
                .contains("rolled back");
        assertThat(Cli.run("sql", directory.toString(), "-c", "SELECT * FROM t").err())
                .contains("42P01");
    }

    @Test
    void outputThatCannotBeWrittenIsAnError() {
        OutputStream full =
                new OutputStream() {
                    @Override
                    public void write(int next) throws IOException {
                        throw new IOException("No space left on device");
                    }
                };
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        assertThat(
                        Main.run(
                                new Console(InputStream.nullInputStream(), full, err, false),
                                "sql",
                                ":memory:",
                                "--keep-going",
                                "-c",
                                "SELECT 1; SELECT 2"))
                .isEqualTo(1);
        assertThat(err.toString(UTF_8))
                .isEqualTo(
                        "ERROR 53100: could not write to \"standard output\": No space left on device\n");
    }

    private static Cli script(String text, String... options) {
        List<String> arguments = new ArrayList<>(List.of("sql", ":memory:"));
        arguments.addAll(List.of(options));
        return Cli.withInput(text.getBytes(UTF_8), arguments.toArray(String[]::new));
    }

    @Test
    void backslashDDescribesATable() {
        String database = directory.resolve("db").toString();
        Cli.run(
                "sql",
                database,
                "-c",
                "CREATE SCHEMA s; CREATE TABLE s.\"Users\" (id int PRIMARY KEY, age int DEFAULT 18 CHECK (age >= 0))");

        Cli shown = Cli.withInput("\\d s.\"Users\"\n".getBytes(UTF_8), "sql", database);

        assertThat(shown.out())
                .as(shown.err())
                .contains("PK", "DEFAULT 18, CHECK (\"age\" >= 0)")
                .isEqualTo(Cli.run("sql", database, "-c", "describe s.\"Users\"").out());
        assertThat(Cli.withInput("\\d users\n".getBytes(UTF_8), "sql", database).err())
                .contains("42P01");
    }
}
