package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Findings;
import dev.holdfast.testing.Folder;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class NoticesTest {
    private static final String SCHEMA =
            "CREATE TABLE t (id int PRIMARY KEY, amount numeric CHECK (amount > 0), note text CHECK (length(note) > 2));";

    private final Folder folder = Folder.create();

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    @Test
    void whatIsMissingIsANoticeAndFailsAStrictCheck() {
        String schema =
                folder.write(
                        "schema.sql",
                        SCHEMA
                                + """
                CREATE TABLE empty (id int); CREATE TABLE absent (id int); CREATE TABLE quiet (id int);
                CREATE CONSTRAINT TRIGGER late AFTER INSERT ON t FOR EACH ROW EXECUTE FUNCTION audit();
                """);
        folder.write("in/t.csv", "id,amount,colour\n1,2,red\n");
        folder.write("in/empty.csv", "");
        folder.write("in/quiet.csv", "id\n");
        folder.write("in/notes.txt", "Dear all");
        Findings lenient = Findings.of("check", schema, folder.path("in"));
        Findings strict = Findings.of("check", schema, folder.path("in"), "--strict");
        assertThat(lenient.call().code()).isZero();
        assertThat(strict.call().code()).isEqualTo(1);
        assertThat(strict.notices()).isEqualTo(lenient.notices());
        assertThat(strict.json().get("notices"))
                .map(notice -> notice.get("kind").asText() + " " + notice.get("fails"))
                .containsExactlyInAnyOrder(
                        "unchecked_rule true",
                        "missing_file true",
                        "empty_file true",
                        "unknown_column true",
                        "omitted_column true",
                        "no_rows false",
                        "skipped_file false");
        assertThat(Cli.run("check", schema, folder.path("in"), "--strict").out())
                .contains(
                        "ERROR: there is no file for table absent",
                        "empty.csv: the file is empty",
                        "--strict finds 5 faults");
    }

    @Test
    void aWholeDeliveryPassesAStrictCheck() {
        folder.write("t.csv", "id,amount,note\n1,2,fine\n");
        assertThat(
                        Cli.run(
                                        "check",
                                        folder.write("schema.sql", SCHEMA),
                                        folder.root().toString(),
                                        "--strict")
                                .code())
                .isZero();
    }

    @Test
    void aStrictLoadOfAPartialFileStoresNothing() {
        assertThat(load("id,amount\n1,2\n", "--strict").code()).isEqualTo(1);
        assertThat(load("id,amount,notes\n1,2,fine\n", "--strict").code()).isEqualTo(1);
        assertThat(
                        load(
                                        "id,amount,note,extra\n1,2,fine,x\n",
                                        "--strict",
                                        "--ignore-column",
                                        "extra")
                                .out())
                .contains("Loaded 1 row.");
    }

    @Test
    void anUnknownColumnBesideAnOmittedOneStopsOnlyALoad() {
        String rows = "id,amuont,colour\n1,2,red\n1,3,blue\n";
        Findings found = check(rows);
        assertThat(found.violations()).containsExactly("t 3 t_pkey");
        assertThat(found.notices())
                .containsExactly(
                        "unknown_column: \"amuont\" is no column of the table and is passed over; it looks like a misspelling of \"amount\"",
                        "unknown_column: \"colour\" is no column of the table and is passed over; it is like none of the omitted columns",
                        "omitted_column: columns left to their defaults: amount, note");
        Cli loaded = load(rows);
        assertThat(loaded.code()).isEqualTo(2);
        assertThat(loaded.err()).contains("misspelling of \"amount\"", "--ignore-column");
    }

    @Test
    void aGuessIsANotice() {
        assertThat(check("id;amount;note\n1;2,5;fine\n").notices())
                .containsExactly("guess: amount has decimal commas");
    }

    private Findings check(String rows) {
        return Findings.of(
                "check", folder.write("schema.sql", SCHEMA), folder.write("t.csv", rows));
    }

    private Cli load(String rows, String... options) {
        Cli.run("sql", folder.path("db"), "-c", SCHEMA);
        return Cli.run(
                Stream.concat(
                                Stream.of(
                                        "load",
                                        folder.path("db"),
                                        "t",
                                        folder.write("t.csv", rows)),
                                Stream.of(options))
                        .toArray(String[]::new));
    }
}
