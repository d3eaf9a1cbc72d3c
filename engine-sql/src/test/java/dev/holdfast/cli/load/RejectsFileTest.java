package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Folder;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RejectsFileTest {
    private final Folder folder = Folder.create();
    private final String database = folder.path("db");
    private final String rejects = folder.path("bad.csv");

    @BeforeEach
    void createTables() {
        Cli.run(
                "sql",
                database,
                "-c",
                "CREATE TABLE p (id int PRIMARY KEY); CREATE TABLE t (id int PRIMARY KEY, name varchar(12) DEFAULT 'nobody', p int REFERENCES p)");
    }

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    @Test
    void everyTypeErrorNamesItsColumn() {
        load(folder.write("t.csv", "id,name,p\nx,far too long a name,99999999999\n"));
        assertThat(folder.read("bad.csv"))
                .contains(
                        "column \"\"id\"\": invalid",
                        "column \"\"name\"\": value too long",
                        "column \"\"p\"\": value");
    }

    @Test
    void anIgnoredFieldStaysIgnoredWithOrWithoutTheOption() {
        load(
                folder.write("t.csv", "id,extra,name,p\n1,x,Ann,7\n"),
                "--ignore-column",
                "extra",
                "--ignore-column",
                "name");
        Cli.run("sql", database, "-c", "INSERT INTO p VALUES (7)");
        assertThat(Cli.run("load", database, "t", rejects).code()).isZero();
        assertThat(Cli.run("load", database, "t", rejects, "--ignore-column", "extra").out())
                .contains("t_pkey");
        assertThat(stored()).containsExactly("1,nobody,7");
    }

    @Test
    void aLongRowLoadsOnceItIsMendedAndNotBefore() {
        load(folder.write("t.csv", "id,p,name\n1,,Smith, John\n2,,=b,junk\n"));
        assertThat(folder.read("bad.csv")).contains("The whole row was: 1,,Smith, John\"\n");
        load(folder.write("again.csv", folder.read("bad.csv")));
        assertThat(stored()).isEmpty();
        String mended =
                folder.read("bad.csv")
                        .replace("\n1,,Smith,", "\n1,,John Smith,")
                        .replaceAll("\"[^\"]*junk\"", "");
        assertThat(Cli.run("load", database, "t", folder.write("bad.csv", mended)).code()).isZero();
        assertThat(stored()).containsExactly("1,John Smith,", "2,=b,");
    }

    @Test
    void theRejectsOfAFolderLoadAgainAsTheirFilesWould() {
        folder.write("in/p.csv", "id\n7x\n");
        folder.write("in/t/p=7/a.csv", "id\n1\n");
        folder.write("in/t/b.csv", "Name;P;ID\n;7;2\nAnn;7;3\n");
        assertThat(
                        Cli.run(
                                        "load",
                                        database,
                                        folder.path("in"),
                                        "--rejects",
                                        folder.path("bad"))
                                .code())
                .isZero();
        assertThat(folder.read("bad/t.csv"))
                .startsWith("Name,P,ID,_file,_line,_violations\n")
                .contains("a.csv,2,");
        folder.write("bad/p.csv", folder.read("bad/p.csv").replace("\n7x", "\n7"));
        assertThat(Cli.run("load", database, folder.path("bad"), "--strict").code()).isZero();
        assertThat(stored()).containsExactly("1,nobody,7", "2,,7", "3,Ann,7");
    }

    @Test
    void rejectsNeverReplaceAFileOfTheLoad() {
        folder.write("in/p.csv", "id\nx\n");
        assertThat(
                        Cli.run("load", database, folder.path("in"), "--rejects", folder.path("in"))
                                .code())
                .isEqualTo(2);
        assertThat(folder.read("in/p.csv")).isEqualTo("id\nx\n");
    }

    private void load(String file, String... options) {
        Cli loaded =
                Cli.run(
                        Stream.concat(
                                        Stream.of(
                                                "load", database, "t", file, "--rejects", rejects),
                                        Stream.of(options))
                                .toArray(String[]::new));
        assertThat(loaded.code()).as(loaded.err()).isZero();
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
