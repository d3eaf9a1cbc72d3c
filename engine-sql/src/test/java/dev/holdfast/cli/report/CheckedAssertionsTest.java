package dev.holdfast.cli.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Findings;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class CheckedAssertionsTest {
    private static final String LEDGER =
            """
    CREATE TABLE entry (id int PRIMARY KEY, transfer int, cents int CHECK (cents <> 0));
    CREATE ASSERTION balanced CHECK (NOT EXISTS (SELECT sum(cents) FROM entry GROUP BY transfer HAVING sum(cents) <> 0)) DEFERRABLE INITIALLY DEFERRED;
    CREATE ASSERTION small CHECK (NOT EXISTS (SELECT cents FROM entry WHERE abs(cents) > 100 OR cents = 0));
    """;
    private static final String ENTRIES =
            "id,transfer,cents\n1,1,5\n2,1,0\n3,1,-5\n4,2,200\n5,2,-90\n";
    private final SampleDelivery files = new SampleDelivery();

    @AfterEach
    void removeFiles() {
        files.folder.close();
    }

    @Test
    void rowsAreNamedByLineAndGroupsByKey() {
        Findings found = files.schema(LEDGER).file("entry", ENTRIES).findings();
        assertThat(found.call().code()).isEqualTo(1);
        assertThat(found.violations())
                .containsExactly(
                        "entry 3 entry_cents_check", "entry null balanced", "entry 5 small");
        assertThat(found.messages().get(1)).endsWith("(transfer)=(2) has (sum)=(110)");
        assertThat(
                        files.check("--format", "junit", "--report", files.folder.path("page.html"))
                                .out())
                .contains("name=\"(assertions)\" tests=\"2\" failures=\"2\"");
        assertThat(files.folder.read("page.html")).contains("(transfer)=(2) has (sum)=(110)");
        assertThat(
                        files.check(
                                        "--warn",
                                        "entry.*",
                                        "--warn",
                                        "small",
                                        "--tolerate",
                                        "balanced=20%")
                                .code())
                .isZero();
        assertThat(
                        files.check(
                                        "--warn",
                                        "entry.*",
                                        "--warn",
                                        "small",
                                        "--tolerate",
                                        "balanced=19%")
                                .code())
                .isEqualTo(1);
    }

    @Test
    void aLargeCheckJudgesAllItsRows() {
        files.schema(LEDGER)
                .file(
                        "entry",
                        "id,transfer,cents",
                        30_001,
                        i -> i + "," + (i + 1) / 2 + "," + (i % 2 == 0 ? 7 : -7));
        assertThat(files.findings().messages())
                .singleElement()
                .asString()
                .endsWith("(transfer)=(15001) has (sum)=(-7)");
    }

    @Test
    void aConditionThatEmptyTablesBreakIsJudgedAfterTheFiles() {
        files.schema(
                        "CREATE TABLE a (n int); CREATE TABLE b (n int); CREATE ASSERTION enough CHECK ((SELECT count(*) FROM a) >= 3)")
                .file("b", "n\n1\n");
        Cli without = files.check();
        assertThat(without.code()).isEqualTo(1);
        assertThat(without.out())
                .contains("count(*) FROM a) >= 3 is false.")
                .endsWith("1 good row, 0 bad. The assertion enough is broken.\n");
        assertThat(files.file("a", "n\n1\n2\n3\n").check().code()).isZero();
    }

    @Test
    void aLoadThatBreaksOneStoresNothing() {
        String out = files.folder.path("out");
        Cli loaded = files.schema(LEDGER).file("entry", ENTRIES).load("--rejects", out);
        assertThat(loaded.code()).isEqualTo(1);
        assertThat(loaded.out())
                .contains("entry.csv:5: (id)=(4) has (cents)=(200)", "Nothing was loaded.");
        assertThat(files.file("entry", "id,transfer,cents\n1,1,5\n").load("--rejects", out).out())
                .endsWith("Nothing was loaded. The assertion balanced is broken.\n");
        assertThat(
                        Cli.run(
                                        "sql",
                                        files.folder.path("db"),
                                        "-c",
                                        "SELECT count(*) FROM entry",
                                        "--format",
                                        "csv")
                                .out())
                .isEqualTo("count\n0\n");
        assertThat(files.file("entry", "id,transfer,cents\n1,1,5\n2,1,-5\n").load().out())
                .endsWith("Loaded 2 rows.\n");
    }
}
