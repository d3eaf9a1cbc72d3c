package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Findings;
import dev.holdfast.testing.Folder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class FileFormsTest {
    private static final String COLUMNS =
            "id int, full_name text, born date, price numeric(10, 2), active boolean";
    private static final String CLEAN =
            "id,full_name,born,price,active\n1,Zoë €,1962-02-18,1234.50,true\n2,,2001-03-04,0.99,false\n";
    private static final List<String> ROWS =
            List.of("1|Zoë €|1962-02-18|1234.50|true", "2|NULL|2001-03-04|0.99|false");

    private final Folder folder = Folder.create();

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    static Stream<Arguments> forms() throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(utf8(CLEAN));
        }
        return Stream.of(
                arguments("clean", utf8(CLEAN)),
                arguments("gzip", packed.toByteArray()),
                arguments("byte-order mark", utf8("\uFEFF" + CLEAN)),
                arguments(
                        "UTF-16 with a mark",
                        ("\uFEFF" + CLEAN.replace(',', '\t')).getBytes(StandardCharsets.UTF_16LE)),
                arguments("UTF-16 without one", CLEAN.getBytes(StandardCharsets.UTF_16BE)),
                arguments("Windows-1252", CLEAN.getBytes("windows-1252")),
                arguments("semicolons", utf8(CLEAN.replace(',', ';'))),
                arguments("bars", utf8(CLEAN.replace(',', '|'))),
                arguments("CRLF", utf8(CLEAN.replace("\n", "\r\n"))),
                arguments("CR", utf8(CLEAN.replace('\n', '\r'))),
                arguments(
                        "mixed line ends, and none at the end",
                        utf8(CLEAN.replaceFirst("\n", "\r\n").strip())),
                arguments("sep= line", utf8("sep=:\r\n" + CLEAN.replace(',', ':'))),
                arguments("title lines", utf8("\"Price list, 5\n\nid,,,,\n" + CLEAN)),
                arguments("empty rows", utf8(CLEAN.replace("\n", "\n\n,,,,\n  \n"))),
                arguments(
                        "header in other case and spacing",
                        utf8(CLEAN.replace("id,full_name", " ID ,Full Name"))),
                arguments("other order", utf8(CLEAN.replaceAll("(?m)^([^,]*),(.*)$", "$2,$1"))),
                arguments("no header", utf8(CLEAN.substring(CLEAN.indexOf('\n') + 1))),
                arguments("trailing delimiters", utf8(CLEAN.replace("\n", ",,\n"))),
                arguments("a further column", utf8(CLEAN.replace("\n", ",remark\n"))),
                arguments("unnamed index", utf8(CLEAN.replaceAll("(?m)^(\\d*)", "$1,$1"))),
                arguments("spaces after delimiters", utf8(CLEAN.replace(",", ", "))),
                arguments(
                        "everything quoted",
                        utf8(CLEAN.replaceAll("(?m)^.+$", "\"$0\"").replace(",", "\",\""))),
                arguments(
                        "PostgreSQL's text",
                        utf8(
                                "1\tZo\\xc3\\253 €\t1962-02-18\t1234.50\tt\n2\t\\N\t2001-03-04\t0.99\tf\n")),
                arguments(
                        "German",
                        utf8(
                                "id;full_name;born;price;active\n1;Zoë €;18.02.1962;1.234,50;WAHR\n2;;04.03.2001;0,99;FALSCH\n")),
                arguments(
                        "French",
                        utf8(
                                "id;full_name;born;price;active\n1;Zoë €;18/02/1962;1\u202F234,5;oui\n2;;04/03/2001;0,99;non\n")),
                arguments(
                        "American",
                        utf8(
                                "id,full_name,born,price,active\n1,Zoë €,2/18/1962,\"1,234.50\",Y\n2.0,,3/4/2001,.99,No\n")),
                arguments(
                        "months by name",
                        utf8(
                                CLEAN.replace("1962-02-18", "18-Feb-1962")
                                        .replace("2001-03-04", "\"Sunday, March 4th, 2001\""))));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("forms")
    void anOrdinaryFileGivesTheRowsOfACleanOne(String form, byte[] bytes) {
        assertThat(rows(COLUMNS, bytes)).isEqualTo(ROWS);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            quoteCharacter = '`',
            textBlock =
                    """
            date      # 03/04/2024                  # --date-order # dmy   # 2024-04-03
            date      # 03/04/2024                  # --date-order # mdy   # 2024-03-04
            date      # 18-Feb-62                   # --first-year # 1950  # 1962-02-18
            timestamp # 3/4/2024 2:30 PM            # --date-order # mdy   # 2024-03-04 14:30:00
            numeric   # 1,234                       # --decimal    # point # 1234
            numeric   # 1,234                       # --decimal    # comma # 1.234
            numeric(9,3) # 1.234                    # --decimal    # comma # 1234.000
            float8    # 1.234                       # --decimal    # point # 1.234
            """)
    void anAmbiguousValueNamesItsLineAndTheFlagThatSettlesIt(
            String type, String value, String flag, String choice, String meant) {
        String columns = "id int, v " + type;
        String file = "id;v\n1;" + value + "\n";
        Cli stopped = check(columns, file);
        assertThat(stopped.code()).isEqualTo(2);
        assertThat(stopped.err()).contains(value, "ambiguous", "line 2", flag);
        assertThat(
                        Findings.of(
                                        "check",
                                        folder.path("schema.sql"),
                                        folder.path("t.csv"),
                                        flag,
                                        choice)
                                .accepted())
                .isEqualTo(1);
        assertThat(rows(columns, utf8(file), flag, choice)).containsExactly("1|" + meant);
    }

    @Test
    void valuesFarDownSettleTheirWholeColumn() {
        String file =
                "day\tprice\n"
                        + "03/04/2024\t1.234\n".repeat(3 * Batch.DEFAULT_ROWS)
                        + "25/04/2024\t2,5\n".repeat(3 * Batch.DEFAULT_ROWS + 1);
        assertThat(rows("day date, price numeric(8, 3)", utf8(file)).stream().distinct())
                .containsExactly("2024-04-03|1234.000", "2024-04-25|2.500");
    }

    @Test
    void aFlagRefusesValuesThatContradictIt() {
        check("day date, price numeric(5, 2)", "day;price\n04/25/2024;1,5\n25/04/2024;1.5\n");
        assertThat(
                        Findings.of(
                                        "check",
                                        folder.path("schema.sql"),
                                        folder.path("t.csv"),
                                        "--date-order",
                                        "dmy",
                                        "--decimal",
                                        "comma")
                                .violations())
                .containsExactly("t 2 22008", "t 3 22P02");
    }

    @Test
    void textKeepsItsSpacesZerosAndInnerQuotes() {
        assertThat(rows("id int, a text, b text", utf8("id,a,b\n1, 007 ,5\" pipe\n2,\"\",NULL\n")))
                .containsExactly("1| 007 |5\" pipe", "2|(empty)|NULL");
    }

    @Test
    void omittedColumnsTakeTheirDefaults() {
        assertThat(rows("id serial, name text, kind text DEFAULT 'plain'", utf8("Name\nAda\nBo\n")))
                .containsExactly("1|Ada|plain", "2|Bo|plain");
    }

    @Test
    void aByteThatIsNotUtf8RejectsOnlyItsRow() {
        byte[] bytes = utf8("name\nZoë\nb?d\nÅsa\n");
        bytes[11] = (byte) 0xE4;
        assertThat(
                        Findings.of(
                                        "check",
                                        folder.write("schema.sql", "CREATE TABLE t (name text)"),
                                        folder.write("t.csv", bytes))
                                .violations())
                .containsExactly("t 3 22021");
    }

    @Test
    void anotherCodePageIsRefusedUntilItIsNamed() throws IOException {
        byte[] bytes = "name\nПривет мир\n".getBytes("windows-1251");
        assertThat(
                        Cli.run(
                                        "check",
                                        folder.write("schema.sql", "CREATE TABLE t (name text)"),
                                        folder.write("t.csv", bytes))
                                .err())
                .contains("--encoding");
        assertThat(rows("name text", bytes, "--encoding", "win1251")).containsExactly("Привет мир");
    }

    @Test
    void numbersMayBeWrittenAsAccountantsDo() {
        assertThat(rows("id int, v numeric", utf8("id;v\n1;(1 234,5)\n2;15,00-\n")))
                .containsExactly("1|-1234.5", "2|-15.00");
    }

    @Test
    void aNameThatMayBeAMisspeltColumnIsNeverDroppedUnasked() {
        assertThat(check("id int, name text", "id,nmae\n1,x\n").out())
                .contains("\"nmae\"", "misspelling of \"name\"");
        assertThatThrownBy(() -> rows("id int, name text", utf8("id,nmae\n1,x\n")))
                .hasMessageContaining("\"nmae\"");
        assertThat(rows("id int, name text", utf8("id,nmae\n1,x\n"), "--ignore-column", "nmae"))
                .containsExactly("1|NULL");
    }

    @Test
    void anUnclosedQuoteIsNamedWithItsLine() {
        assertThat(check("id int, a text", "id,a\n1,x\n2,\"open\n3,y\n").err())
                .contains("unterminated", "line 3");
        assertThat(check("id int, a text", "id,a\n1,\"open\n2,y\n3,\"z\"\n").err())
                .contains("unterminated", "line 2");
        assertThat(
                        check(
                                        "id int, a text",
                                        "id,a\n1,\"" + "2,y\n".repeat(200_000),
                                        "--max-row-bytes",
                                        "1000")
                                .err())
                .contains("line 2", "after 1000 bytes");
    }

    @Test
    void anOversizedRowIsNamedWithItsLine() {
        String file = "id,a\n1,x\n2," + "y".repeat(1 << 20) + "\n";
        assertThat(check("id int, a text", file, "--max-row-bytes", "500000").err())
                .contains("54000", "line 3", "--max-row-bytes");
        assertThat(check("id int, a text", file).code()).isZero();
    }

    @Test
    void csvSpectrumReadsAsItsJsonSays() throws IOException {
        Path spectrum = Path.of("../../shared/data/csv-spectrum");
        assumeTrue(Files.isDirectory(spectrum), "the shared csv-spectrum data is absent");
        for (String name : Objects.requireNonNull(spectrum.resolve("csvs").toFile().list())) {
            JsonNode expected =
                    new ObjectMapper()
                            .readTree(
                                    spectrum.resolve("json/" + name.replace(".csv", ".json"))
                                            .toFile());
            List<String> columns = new ArrayList<>();
            expected.get(0)
                    .fieldNames()
                    .forEachRemaining(column -> columns.add("\"" + column + "\" text"));
            String database = folder.path(name);
            Cli.run("sql", database, "-c", "CREATE TABLE t (" + String.join(", ", columns) + ")");
            Cli.run("load", database, "t", spectrum.resolve("csvs/" + name).toString());
            assertThat(
                            new ObjectMapper()
                                    .readTree(
                                            Cli.run(
                                                            "sql",
                                                            database,
                                                            "-c",
                                                            "SELECT * FROM t",
                                                            "--format",
                                                            "json")
                                                    .out()))
                    .as(name)
                    .isEqualTo(expected);
        }
    }

    private Cli check(String columns, String text, String... flags) {
        Stream<String> call =
                Stream.of(
                        "check",
                        folder.write("schema.sql", "CREATE TABLE t (" + columns + ")"),
                        folder.write("t.csv", text));
        return Cli.run(Stream.concat(call, Stream.of(flags)).toArray(String[]::new));
    }

    private static List<String> rows(String columns, byte[] bytes, String... flags) {
        return LoadedFile.of(columns, bytes, flags).allRows();
    }

    private static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }
}
