package dev.holdfast.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Folder;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** A file that several tasks read means what it does to one reader. */
class SplitFilesTest {
    private static final String TABLE =
            "CREATE TABLE t (id int PRIMARY KEY, note text CHECK (note <> 'café'), day date, amount numeric CHECK (amount < 1000));";

    private final Folder folder = Folder.create();

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    @Test
    void aQuotedFieldMayHaveLinesThatLookLikeRowsAcrossSeveralSplits() {
        String field = "\"" + "1,x\n\n".repeat(300) + "\"";
        String text =
                "id,note\r\n"
                        + rows(40, n -> n + "," + (n % 9 == 0 ? field : "x") + "\r\n")
                        + "3,again";
        assertThat(compare("t.csv", text, "--quote", "\"").out()).contains("\"line\":2442");
    }

    @Test
    void theLastSplitSettlesTheNotationOfTheFirst() {
        String text =
                "id;day;amount\n"
                        + rows(60, n -> n + ";03/04/2024;" + (n == 1 ? "1.234" : "7") + "\n")
                        + rows(9, n -> (n + 60) + ";25/12/2024;2,5\n");
        assertThat(compare("t.csv", text).out())
                .contains("day first", "decimal commas", "t_amount_check");
    }

    @Test
    void oneLateByteDecidesTheEncoding() {
        String text = "id,note\n" + rows(40_000, n -> n + ",x\n") + "0,café\n";
        folder.write("t.csv", text.getBytes(StandardCharsets.ISO_8859_1));
        assertThat(compare("t.csv", null).out()).contains("Windows-1252", "t_note_check");
    }

    @Test
    void theFirstFaultOfAFileStopsTheCheckWithItsLine() {
        String text =
                "id,note\n"
                        + rows(50, n -> n + ",x\n")
                        + "note,id\n"
                        + rows(50, n -> n + ",x\n")
                        + "1,\"open";
        assertThat(compare("t.csv", text).err()).contains("a second header", "line 52");
    }

    @Test
    @EnabledIfSystemProperty(named = "holdfast.long", matches = "true")
    void everyFormOfAFileIsReadAsLocally() throws IOException {
        String plain = rows(40_000, n -> n + "\tx\t2024-01-01\t1\n");
        assertThat(compare("t.tsv", plain + "1\ta\\tb\t\\N\t\\N\n").out()).contains("text format");
        assertThat(compare("t.tsv", plain + "1\t\\N\t\\N\t1\n\\.\n" + plain).out())
                .contains("\"rows\":40001");
        assertThat(
                        compare(
                                        "t.csv",
                                        "id,note\n"
                                                + rows(40_000, n -> n + ",x\n")
                                                + "0,café\n1,\\N\n")
                                .out())
                .contains("UTF-8", "t_note_check");
        assertThat(compare("t.csv", "\uFEFFid,note\r" + rows(99, n -> n % 90 + ",é\r\r")).out())
                .contains("t_pkey");
        assertThat(
                        compare(
                                        "t.csv",
                                        rows(50, n -> n + ",x,,1\n")
                                                + rows(50, n -> n + ",x,,1\r\n"),
                                        "--strict",
                                        "--no-header")
                                .err())
                .contains("Line 51");
        assertThat(compare("t.csv", "id,day\n" + rows(99, n -> n + ",03/04/2024\n")).err())
                .contains("ambiguous");
        assertThat(compare("t.csv", "id,note\n" + rows(99, n -> n + ",\"\"\n") + "1,\"open").code())
                .isEqualTo(2);
        assertThat(compare("t.csv", "# title\n".repeat(40) + "id,note\n1,x\n1,y\n").out())
                .contains("\"line\":43");
        assertThat(compare("t.csv", "id,note\n" + "\n".repeat(500)).out()).contains("no_rows");
        folder.write(
                "t.csv",
                ("id,note\n" + rows(99, n -> n % 90 + ",x\n")).getBytes(StandardCharsets.UTF_16));
        assertThat(compare("t.csv", null).out()).contains("UTF-16");
        try (OutputStream out =
                new GZIPOutputStream(Files.newOutputStream(folder.root().resolve("t.csv")))) {
            out.write(
                    ("id,note\n" + rows(999, n -> n % 990 + ",x\n"))
                            .getBytes(StandardCharsets.UTF_8));
        }
        assertThat(compare("t.csv", null).out()).contains("\"rejected\":9");
        try (ZipOutputStream out =
                new ZipOutputStream(Files.newOutputStream(folder.root().resolve("all.zip")))) {
            out.putNextEntry(new ZipEntry("t.csv"));
            out.write(
                    ("id,note\n" + rows(999, n -> n % 990 + ",x\n"))
                            .getBytes(StandardCharsets.UTF_8));
        }
        assertThat(compare("all.zip", null).out()).contains("\"rejected\":9");
    }

    @Test
    void parquetInAStoreThatFailsEveryFirstAttemptIsDividedByRowGroup() {
        String schema = folder.write("schema.sql", TABLE);
        String file = folder.path("t.parquet");
        Cli.run(
                "sql",
                ":memory:",
                "-c",
                "COPY (SELECT n - (n % 70001 = 0)::int * 70000 AS id FROM generate_series(1, 270000) n) TO '"
                        + file
                        + "' (FORMAT parquet)");
        int failures = FlakyFileSystem.FAILURES.get();
        Cli spark =
                LocalSpark.run(
                        Map.of(LocalSpark.SPLIT_BYTES, new File(file).length() / 3),
                        "check",
                        schema,
                        "flaky:" + folder.path("*.parquet"),
                        "--format",
                        "json");
        Cli local = Cli.run("check", schema, file, "--format", "json");
        assertThat(spark.out().replace("flaky:", ""))
                .as(spark.err())
                .isEqualTo(local.out())
                .contains("\"line\":210003");
        assertThat(FlakyFileSystem.FAILURES.get() - failures).isGreaterThanOrEqualTo(6);
    }

    private static String rows(int count, IntFunction<String> row) {
        return IntStream.rangeClosed(1, count).mapToObj(row).collect(Collectors.joining());
    }

    /** Without a text, the file is there already. */
    private Cli compare(String name, String text, String... options) {
        String file = text == null ? folder.path(name) : folder.write(name, text);
        List<String> arguments =
                new ArrayList<>(
                        List.of(
                                "check",
                                folder.write("schema.sql", TABLE),
                                file,
                                "--format",
                                "json"));
        arguments.addAll(List.of(options));
        return LocalSpark.requireAsLocal(
                name,
                Map.of(LocalSpark.SPLIT_BYTES, new File(file).length() / 5),
                arguments.toArray(String[]::new));
    }
}
