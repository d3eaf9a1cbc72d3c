package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.sql.load.ProgressBar;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Findings;
import dev.holdfast.testing.Folder;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LoadCommandTest {
    private static final String ROWS =
            "id;note;day;price;qty\n1;fine;25/04/2024;2,5;1\n2;=1+1;03/04/2024;1.234;0\n3;'@x;;-2,5;0\n4;short\n";

    private final Folder folder = Folder.create();
    private final String database = folder.path("db");

    @BeforeEach
    void createTable() {
        Cli.run(
                "sql",
                database,
                "-c",
                "CREATE TABLE t (id int PRIMARY KEY, note text, day date, price numeric(8, 3), qty int NOT NULL CHECK (qty > 0))");
    }

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    @Test
    void oneBadRowKeepsAllOutAndEveryViolationIsReported() {
        Findings found = Findings.of("load", database, "t", folder.write("in.csv", ROWS));
        assertThat(found.call().code()).isEqualTo(1);
        assertThat(found.violations())
                .containsExactly("t 3 t_qty_check", "t 4 t_qty_check", "t 5 22P04");
        assertThat(stored()).isEmpty();
    }

    @Test
    void aMendedRejectsFileLoadsAsItIs() {
        assertThat(
                        Cli.run(
                                        "load",
                                        database,
                                        "t",
                                        folder.write("in.csv", ROWS),
                                        "--rejects",
                                        folder.path("bad.csv"))
                                .code())
                .isZero();
        assertThat(stored()).containsExactly("1,fine,2024-04-25,2.500,1");
        String rejects = folder.read("bad.csv");
        assertThat(rejects)
                .startsWith(
                        "id,note,day,price,qty,_line,_violations\n2,'=1+1,2024-04-03,1234,0,3,\"new row")
                .contains("\n3,''@x,,\"-2,5\",0,4,", "\n4,short,,,,5,");

        String mended = folder.write("bad.csv", rejects.replaceAll(",0?,([345]),\"", ",7,$1,\""));
        assertThat(
                        Cli.run(
                                        "load",
                                        database,
                                        "t",
                                        mended,
                                        "--rejects",
                                        folder.path("worse.csv"))
                                .code())
                .isZero();
        assertThat(stored())
                .containsExactly(
                        "1,fine,2024-04-25,2.500,1",
                        "2,=1+1,2024-04-03,1234.000,7",
                        "3,'@x,,-2.500,7",
                        "4,short,,,7");
        assertThat(folder.read("worse.csv")).isEqualTo("id,note,day,price,qty,_line,_violations\n");
    }

    @Test
    void tooManyBadRowsCommitNothing() {
        String file = folder.write("in.csv", ROWS);
        assertThat(
                        Cli.run(
                                        "load",
                                        database,
                                        "t",
                                        file,
                                        "--rejects",
                                        folder.path("bad.csv"),
                                        "--reject-limit",
                                        "2")
                                .code())
                .isEqualTo(1);
        assertThat(stored()).isEmpty();
        assertThat(
                        Cli.run(
                                        "load",
                                        database,
                                        "t",
                                        file,
                                        "--rejects",
                                        folder.path("bad.csv"),
                                        "--reject-limit",
                                        "3")
                                .code())
                .isZero();
    }

    @Test
    void rowsAreNotCommittedIfTheirRejectsCannotBeWritten() {
        String file = folder.write("in.csv", ROWS);
        assertThat(
                        Cli.run(
                                        "load",
                                        database,
                                        "t",
                                        file,
                                        "--rejects",
                                        folder.path("absent/bad.csv"))
                                .code())
                .isEqualTo(2);
        assertThat(Cli.run("load", database, "t", file, "--rejects", file).code()).isEqualTo(2);
        assertThat(stored()).isEmpty();
    }

    @Test
    void anArrowFileLoadsFromStandardInput() {
        Cli.run(
                "sql",
                ":memory:",
                "-c",
                "COPY (SELECT n % 3 AS id, 5 AS qty FROM generate_series(1, 4) n) TO '"
                        + folder.path("t.arrow")
                        + "' (FORMAT arrow)");
        Cli loaded =
                Cli.withInput(
                        folder.bytes("t.arrow"),
                        "load",
                        database,
                        "t",
                        "-",
                        "--rejects",
                        folder.path("bad.csv"));
        assertThat(loaded.out()).contains("Loaded 3 rows");
        assertThat(folder.read("bad.csv"))
                .contains("\n1,5,4,")
                .contains("The row on line 1 was kept.");
    }

    @Test
    void theProgressBarShowsTheRateAndTheTimeLeft() {
        ByteArrayOutputStream terminal = new ByteArrayOutputStream();
        AtomicLong clock = new AtomicLong();
        try (ProgressBar bar =
                new ProgressBar(
                        new PrintStream(terminal, true, StandardCharsets.UTF_8),
                        3999,
                        clock::get)) {
            clock.set(TimeUnit.SECONDS.toNanos(30));
            bar.addBytes(999);
            bar.addRows(60_000);
        }
        assertThat(terminal.toString(StandardCharsets.UTF_8))
                .contains("[#####---------------]  25%  60,000 rows  2,000 rows/s  1:30 left")
                .endsWith("\r\u001B[K");
    }

    private List<String> stored() {
        return Cli.run(
                        "sql",
                        database,
                        "-c",
                        "SELECT * FROM t ORDER BY id",
                        "--format",
                        "csv",
                        "--raw")
                .out()
                .lines()
                .skip(1)
                .toList();
    }
}
