package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Findings;
import dev.holdfast.testing.Folder;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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
        assertThat(check("March\nid,amount,note\n1,2,fine\n").notices())
                .containsExactly("guess: the lines above the header are passed over");
    }

    @ParameterizedTest
    @ValueSource(strings = {"NA,fine", "-99,fine", "1,NA", ",\"\""})
    void rowsThatFailAlikeNameTheOptionThatCuresThem(String values) {
        String rows = "id,amount,note\n9,,\n" + "1,@\n2,@\n3,@\n".replace("@", values);
        String suggestion = String.join("\n", check(rows).notices());
        assertThat(suggestion).startsWith("suggestion: 3 rows of t fail alike");
        String[] options =
                Pattern.compile("--null '(.*?)'")
                        .matcher(suggestion)
                        .results()
                        .map(option -> "--null=" + option.group(1))
                        .toArray(String[]::new);
        assertThat(load(rows, options).out()).contains("Loaded 4 rows.");
    }

    @Test
    void dayNumbersNameTheirOptionAndAreReadWithIt() {
        String schema = "CREATE TABLE t (at timestamp)";
        String file = folder.write("t.csv", "at\n45366.75\n59\n61\n60\n");
        assertThat(Findings.of("check", folder.write("schema.sql", schema), file).notices())
                .singleElement()
                .asString()
                .contains("4 rows", "--date-serial 1900");
        Cli.run("sql", folder.path("db"), "-c", schema);
        Cli.run(
                "load",
                folder.path("db"),
                "t",
                file,
                "--date-serial",
                "1900",
                "--rejects",
                folder.path("bad.csv"));
        Cli.run("load", folder.path("db"), "t", folder.path("bad.csv"), "--date-serial", "1904");
        assertThat(
                        Cli.run("sql", folder.path("db"), "-c", "TABLE t", "--format", "csv")
                                .out()
                                .lines())
                .containsExactly(
                        "at",
                        "2024-03-15 18:00:00",
                        "1900-02-28 00:00:00",
                        "1900-03-01 00:00:00",
                        "1904-03-01 00:00:00");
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
