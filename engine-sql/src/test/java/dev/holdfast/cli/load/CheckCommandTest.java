package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.manual.ManualPage;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Findings;
import dev.holdfast.testing.Folder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class CheckCommandTest {
    private static final Path SHARED = Path.of("../../shared/data");
    private static final String TREE =
            "CREATE TABLE t (id int PRIMARY KEY, code text UNIQUE, up int REFERENCES t, size int CHECK (size > 0))";

    private final Folder folder = Folder.create();

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    @Test
    void theExampleHasFourBadRows() {
        Path shop = ManualPage.ROOT.resolve("docs/examples/shop");
        Cli checked = Cli.run("check", shop + "/schema.sql", shop.toString());
        assertThat(checked.code()).isEqualTo(1);
        assertThat(checked.out())
                .contains(
                        "semicolons",
                        "orders        6     3    3",
                        "The row on line 2 was kept.",
                        "Its parent, on line 4, was rejected.",
                        "qty > 0",
                        "6 good rows, 4 bad.");
    }

    @Test
    void chinookIsClean() {
        assumeTrue(Files.isDirectory(SHARED), "the shared data is absent");
        Findings found =
                Findings.of("check", SHARED + "/chinook/schema.sql", SHARED + "/chinook/csv");
        assertThat(found.call().code()).isZero();
        assertThat(found.accepted()).isEqualTo(15_607);
    }

    @Test
    void theIsoScriptLoadsUnchanged() {
        assumeTrue(Files.isDirectory(SHARED), "the shared data is absent");
        Cli loaded =
                Cli.run(
                        "sql",
                        ":memory:",
                        "-f",
                        SHARED + "/iso-3166/iso-3166.sql",
                        "-c",
                        "SELECT count(*) FROM subcountry",
                        "--format",
                        "csv");
        assertThat(loaded.out()).as(loaded.err()).isEqualTo("count\n3995\n");
    }

    @Test
    void theJsonReportHasEveryField() {
        Findings found = tree("1,a,,0\n");
        String file = "\"file\":\"" + folder.path("t.csv").replace("\\", "\\\\") + "\"";
        assertThat(found.json().toString())
                .isEqualTo(
                        "{\"tables\":[{\"table\":\"t\","
                                + file
                                + ",\"rows\":1,\"accepted\":0,\"rejected\":1,"
                                + "\"files\":[{"
                                + file
                                + ",\"rows\":1,\"form\":[\"UTF-8\",\"commas\",\"header on line 1\"]}]}],"
                                + "\"violations\":[{\"table\":\"t\","
                                + file
                                + ",\"line\":2,\"constraint\":\"t_size_check\",\"sqlstate\":\"23514\",\"columns\":[\"size\"],\"values\":[\"0\"],"
                                + "\"message\":\"new row for relation \\\"t\\\" violates check constraint \\\"t_size_check\\\": The value 0 for \\\"size\\\" breaks the rule size > 0.\"}],"
                                + "\"notices\":[],"
                                + "\"rules\":[{\"table\":\"t\",\"rule\":\"t_size_check\",\"constraint\":\"t_size_check\",\"sqlstate\":\"23514\","
                                + "\"description\":\"size must be more than 0.\",\"status\":\"failed\",\"faults\":1,\"knock_ons\":0,\"rows_taken\":0,"
                                + "\"remarks\":[],\"distinct_values\":1,\"distinct_values_exact\":true,"
                                + "\"frequent_values\":[{\"columns\":[\"size\"],\"values\":[\"0\"],\"rows\":1,\"exact\":true}]}],"
                                + "\"passed\":false}");
    }

    @Test
    void aBadRowLeavesItsKeyToTheNextAndNamesIt() {
        Findings found = tree("1,a,,0\n1,b,,1\n");
        assertThat(found.violations()).containsExactly("t 2 t_size_check", "t 2 t_pkey");
        assertThat(found.messages().get(1)).endsWith("The row on line 3 was kept.");
    }

    @Test
    void aRowThatLosesItsParentLaterLeavesItsKeyToo() {
        // Line 5 loses its code to line 4, so line 2 loses its parent, so line 3 gets the id and
        // line 6 keeps a parent.
        assertThat(tree("1,a,9,1\n1,b,,1\n8,c,,1\n9,c,,1\n2,d,1,1\n").violations())
                .containsExactly("t 2 t_pkey", "t 2 t_up_fkey", "t 5 t_code_key");
    }

    @Test
    void anEarlierRowWinsOnceItsOwnRivalHasFallen() {
        // Line 4 falls with its parent, which gives line 5 its code, and so line 6 must give way.
        assertThat(tree("8,x,,1\n9,x,,1\n1,a,9,1\n2,a,,1\n2,b,,1\n").violations())
                .containsExactly("t 3 t_code_key", "t 4 t_code_key", "t 4 t_up_fkey", "t 6 t_pkey");
    }

    @Test
    void aRowGivesWayToItsOwnParent() {
        assertThat(tree("1,a,2,1\n2,a,,1\n").violations()).containsExactly("t 2 t_code_key");
    }

    @Test
    void aLongChainFallsWithItsLastLink() {
        int length = 3 * Batch.DEFAULT_ROWS;
        Findings found =
                tree(
                        IntStream.rangeClosed(1, length)
                                .mapToObj(id -> id + ",," + (id + 1) + ",1\n")
                                .collect(Collectors.joining()));
        assertThat(found.violations()).hasSize(length);
        assertThat(found.messages().get(0)).endsWith("Its parent, on line 3, was rejected.");
        assertThat(found.messages().get(length - 1)).endsWith("is not present in table \"t\".");
    }

    @Test
    void aTableCanBeNamedAndReadFromStandardInput() {
        Cli checked =
                Cli.withInput(
                        "id\n1\n".getBytes(StandardCharsets.UTF_8),
                        "check",
                        folder.write("schema.sql", TREE),
                        "t=-");
        assertThat(checked.out()).contains("1 good row, 0 bad.");
    }

    @Test
    void aFileWithoutATableStopsTheCheck() {
        folder.write("tt.csv", "id\n1\n");
        Cli checked = Cli.run("check", folder.write("schema.sql", TREE), folder.root().toString());
        assertThat(checked.code()).isEqualTo(2);
        assertThat(checked.err()).contains("tt.csv", "TABLE=");
    }

    @Test
    void aRowThatATriggerRefusesIsRejectedAndItsSideEffectsAreUndone() {
        String schema =
                """
    CREATE TABLE seen (id int);
    CREATE TABLE t (id int PRIMARY KEY, v int CHECK (v < 100), note text NOT NULL);
    CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        INSERT INTO seen VALUES (NEW.id);
        IF NEW.v = 13 THEN RAISE 'unlucky'; END IF;
        IF NEW.v < 0 THEN RETURN NULL; END IF;
        NEW.note := 'filled';
        RETURN NEW;
    END $$;
    CREATE FUNCTION late() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        INSERT INTO seen VALUES (-NEW.id);
        IF NEW.v = 14 THEN RAISE 'too late'; END IF;
        RETURN NULL;
    END $$;
    CREATE FUNCTION tell() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        IF (SELECT array_agg(id ORDER BY id) FROM seen) <> '{-7,-1,1,4,7}'
                OR (SELECT array_agg(id ORDER BY id) FROM added) <> '{1,7}' THEN
            RAISE 'left %', (SELECT array_agg(id) FROM seen);
        END IF;
        RETURN NULL;
    END $$;
    CREATE TRIGGER fill BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION fill();
    CREATE TRIGGER late AFTER INSERT ON t FOR EACH ROW EXECUTE FUNCTION late();
    CREATE TRIGGER tell AFTER INSERT ON t REFERENCING NEW TABLE added EXECUTE FUNCTION tell();
    """;
        Cli checked =
                Cli.run(
                        "check",
                        folder.write("schema.sql", schema),
                        folder.write(
                                "t.csv", "id,v\n1,1\n2,13\n3,14\n4,-1\n1,5\n6,100\n7,7\n8,x\n"));
        assertThat(checked.err()).doesNotContain("left", "passed over");
        assertThat(checked.out())
                .contains(
                        "trigger \"fill\"",
                        "unlucky",
                        "trigger \"late\"",
                        "too late",
                        "t_pkey",
                        "t_v_check")
                .doesNotContain("not-null");
        assertThat(checked.code()).isEqualTo(1);
    }

    @Test
    void aTriggerThatUsesNoTableFillsSkipsAndRefusesRowsOfOneBatch() {
        String schema =
                """
    CREATE TABLE t (id int PRIMARY KEY, note text NOT NULL);
    CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        IF NEW.id = 13 THEN RAISE 'unlucky'; END IF;
        IF NEW.id < 0 THEN RETURN NULL; END IF;
        NEW.note := 'filled';
        RETURN NEW;
    END $$;
    CREATE TRIGGER fill BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION fill();
    """;
        Cli checked =
                Cli.run(
                        "check",
                        folder.write("schema.sql", schema),
                        folder.write("t.csv", "id\n-1\n-1\n2\n13\n2\n"));
        assertThat(checked.out())
                .contains("unlucky", "(id)=(2)", "line 4")
                .doesNotContain("(id)=(-1)", "t_note_not_null");
    }

    @Test
    void functionsAndTriggersArePassedOverAndListed() {
        String schema =
                "BEGIN;"
                        + TREE
                        + """
                ;
                -- Keeps a stamp.
                CREATE FUNCTION touch() RETURNS trigger AS 'touch.so' LANGUAGE c;
                CREATE TRIGGER stamp BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION touch();
                CREATE CONSTRAINT TRIGGER late AFTER INSERT ON t FOR EACH ROW EXECUTE FUNCTION touch();
                CREATE VIEW touched AS SELECT touch();
                ALTER TABLE touched OWNER TO someone;
                COMMIT;
                """;
        Cli checked =
                Cli.run(
                        "check",
                        folder.write("schema.sql", schema),
                        folder.write("t.csv", "id\n1\n"));
        assertThat(checked.code()).as(checked.err()).isZero();
        assertThat(checked.err())
                .contains(
                        "passed over function touch",
                        "passed over trigger stamp",
                        "passed over constraint trigger late",
                        "passed over view touched");
    }

    @Test
    void aRuleThatCannotRunStopsTheCheck() {
        assertThat(
                        Cli.run(
                                        "check",
                                        folder.write(
                                                "schema.sql",
                                                TREE + "; ALTER TABLE t ADD CHECK (nothing(id))"),
                                        folder.write("t.csv", "id\n1\n"))
                                .code())
                .isEqualTo(2);
    }

    @Test
    void aFilesControlCharactersDoNotReachTheTerminal() {
        assertThat(tree("1,a,,\u001B[2J\u009B\n").call().out()).doesNotContain("\u001B", "\u009B");
        assertThat(Cli.run("check", folder.path("schema.sql"), folder.path("t.csv")).out())
                .contains("\\x1B[2J")
                .doesNotContain("\u001B");
    }

    private Findings tree(String rows) {
        return Findings.of(
                "check",
                folder.write("schema.sql", TREE),
                folder.write("t.csv", "id,code,up,size\n" + rows));
    }
}
