package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Findings;
import dev.holdfast.testing.Folder;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Files that invite a wrong reading, or a wrong verdict on their good rows. */
class MisreadingTest {
    private final Folder folder = Folder.create();
    private final String database = folder.path("db");

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    @Test
    void aNullKeyIsNobodysParent() {
        sql(
                "CREATE TABLE t (id int PRIMARY KEY, code int UNIQUE NULLS NOT DISTINCT, parent int REFERENCES t (code))");
        assertThat(violations("id,code,parent\n1,10,\n2,20,\n3,,99\n4,40,10\n"))
                .containsExactly("t 4 t_parent_fkey");
    }

    @Test
    void aRejectsFileLoadsWithTheOptionsOfItsOriginal() {
        sql(
                "CREATE TABLE t (id int CONSTRAINT late CHECK (id < 0), price numeric(8, 3), name text, note text)");
        String original =
                folder.write(
                        "in.csv",
                        "title\nid;price;name;note\n1;1,250;café;NA\n"
                                .getBytes(Charset.forName("windows-1250")));
        String[] options = {
            "--decimal",
            "comma",
            "--null",
            "NA",
            "--encoding",
            "windows-1250",
            "--delimiter",
            ";",
            "--skip",
            "1"
        };
        load(
                original,
                Stream.concat(Stream.of(options), Stream.of("--rejects", folder.path("out.csv")))
                        .toArray(String[]::new));
        sql("ALTER TABLE t DROP CONSTRAINT late");
        assertThat(load(folder.path("out.csv"), options).code()).isZero();
        assertThat(sql("SELECT price, name, note IS NULL AS gone FROM t"))
                .isEqualTo("price,name,gone\n1.250,café,true\n");
    }

    @Test
    void aRejectsFileKeepsTheSpacesOfItsText() {
        sql("CREATE TABLE t (id int CONSTRAINT late CHECK (id < 0), s text)");
        load(folder.write("in.csv", "id, s\n1,  x \n2,y\n"), "--rejects", folder.path("out.csv"));
        sql("ALTER TABLE t DROP CONSTRAINT late");
        load(folder.path("out.csv"));
        assertThat(sql("SELECT max(length(s)) FROM t")).isEqualTo("max\n4\n");
    }

    @Test
    void noDateIsTakenMonthFirstUnasked() {
        sql("CREATE TABLE t (day date, days date[], stay daterange, at timestamptz)");
        assertThat(
                        violations(
                                "day,days,stay,at\n3/4/5,,,\n,{03/04/2024},,\n,,\"[03/04/2024,)\",\n,,,03/04/2024+01:00\n2024-04-03,{2024-04-03},\"[2024-04-03,)\",2024-04-03 10:00:00.5-03\n"))
                .containsExactly("t 2 22007", "t 3 22007", "t 4 22007", "t 5 22007");
    }

    @Test
    void aLateNullShowsTheTextFormat() {
        sql("CREATE TABLE t (id int, note text)");
        load(folder.write("in.tsv", "1\ta\\\\b\n".repeat(50_000) + "2\t\\N\n"));
        assertThat(sql("SELECT count(note), max(length(note)) FROM t"))
                .isEqualTo("count,max\n50000,3\n");
    }

    @Test
    void oneStrayNumberDoesNotScaleItsColumn() {
        sql("CREATE TABLE t (amount numeric, price numeric)");
        load(
                folder.write("in.csv", "amount,price\n1.250,2.50\n\"2,5\",3.75\n"),
                "--rejects",
                folder.path("out.csv"));
        assertThat(folder.read("out.csv")).contains("\n\"2,5\",3.75,3,");
        assertThat(sql("SELECT amount FROM t WHERE price = 2.5")).isEqualTo("amount\n1.250\n");
    }

    @Test
    void aWholeNumberThatLostADigitSettlesNothing() {
        sql("CREATE TABLE t (id int, qty int)");
        assertThat(load(folder.write("in.tsv", "id\tqty\n1\t1,000\n2\t3,00\n")).err())
                .contains("is ambiguous", "--decimal");
    }

    @Test
    void rowsAboveALineLikeAHeaderAreNotTitles() {
        sql("CREATE TABLE t (id int, name text)");
        assertThat(load(folder.write("in.csv", "1,alice\n2,bob\nid,name\n4,dan\n")).err())
                .contains("--no-header", "--skip 2");
        assertThat(load(folder.write("in.csv", "2024 report,\nid,name\n4,dan\n")).code()).isZero();
    }

    @Test
    void neitherARaggedRowNorDeepJsonStopsTheLoad() {
        sql("CREATE TABLE t (name text, day date, doc jsonb)");
        assertThat(
                        violations(
                                "name,day,doc\nSmith, 1.2.10,2024-01-02,1\nb,,"
                                        + "[".repeat(600)
                                        + "]".repeat(600)
                                        + "\n"))
                .containsExactly("t 2 22P04", "t 3 54001");
    }

    @Test
    void aDomainOrAnIndexedExpressionHidesNoOtherRule() {
        sql(
                "CREATE DOMAIN d AS int CONSTRAINT small CHECK (VALUE < 5) CONSTRAINT tiny CHECK (VALUE < 3); CREATE TABLE t (a d CONSTRAINT odd CHECK (a % 2 = 1), b int UNIQUE, c int); CREATE UNIQUE INDEX ON t ((b / c))");
        assertThat(violations("a,b,c\n8,,\n1,1,1\n1,1,0\n"))
                .containsExactly("t 2 small", "t 2 tiny", "t 2 odd", "t 4 22012", "t 4 t_b_key");
    }

    @Test
    void anArrowValueThatDoesNotFitIsNotWrittenAsNull() {
        String file = folder.path("in.arrow");
        sql(
                "CREATE TABLE t (n numeric(4, 2)); COPY (SELECT 12345.67::numeric(9, 2) AS n) TO '"
                        + file
                        + "' (FORMAT arrow)");
        load(file, "--rejects", folder.path("out.csv"));
        assertThat(folder.read("out.csv")).contains("\n12345.67,");
    }

    private List<String> violations(String text) {
        return Findings.of("load", database, "t", folder.write("in.csv", text)).violations();
    }

    private Cli load(String file, String... options) {
        return Cli.run(
                Stream.concat(Stream.of("load", database, "t", file), Stream.of(options))
                        .toArray(String[]::new));
    }

    private String sql(String statements) {
        Cli call = Cli.run("sql", database, "--format", "csv", "-c", statements);
        assertThat(call.code()).as(call.err()).isZero();
        return call.out();
    }
}
