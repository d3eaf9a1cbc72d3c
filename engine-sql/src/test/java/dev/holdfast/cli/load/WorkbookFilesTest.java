package dev.holdfast.cli.load;

import static dev.holdfast.cli.load.FormatSamples.SHEET;
import static dev.holdfast.cli.load.FormatSamples.repack;
import static dev.holdfast.cli.load.FormatSamples.sample;
import static dev.holdfast.cli.load.FormatSamples.utf8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WorkbookFilesTest {
    private static final String ROWS =
            "1,\"Zoë\r_x0041_\",0.3,2024-03-15,1999-12-31 23:59:59.5,10:30:00,36:00:00,true\n2,a bold,0.00001,2024-03-16,,,,\n3,00501,,,,,,\n";

    private final FormatSamples files = new FormatSamples();

    @AfterEach
    void removeFiles() {
        files.close();
    }

    private static byte[] edited(String part, String old, String replacement) {
        return repack(
                sample("1900.xlsx"),
                part,
                bytes -> {
                    String xml = new String(bytes, StandardCharsets.UTF_8);
                    assertThat(xml).contains(old);
                    return utf8(xml.replace(old, replacement));
                });
    }

    @Test
    void theSheetOfTheTablesNameGivesItsValuesInBothEpochs() {
        files.table(SHEET);
        assertThat(files.loaded(sample("1900.xlsx"))).isEqualTo(ROWS);
        assertThat(files.loaded(sample("1904.xlsx"))).isEqualTo(ROWS);
        files.sql("DELETE FROM t; COPY t FROM '" + files.folder.path("data") + "' (FORMAT xlsx)");
        assertThat(files.rows()).isEqualTo(ROWS);
    }

    @Test
    void aViolationNamesItsSheetAndRow() {
        String schema =
                files.folder.write("schema.sql", "CREATE TABLE t (" + SHEET + ", CHECK (id <> 2))");
        Cli checked =
                Cli.run("check", schema, files.folder.write("book.xlsx", sample("1904.xlsx")));
        assertThat(checked.code()).isEqualTo(1);
        assertThat(checked.out()).contains("book.xlsx[T]:6");
    }

    @Test
    void daysBeforeTheFalseLeapDayAreRight() {
        files.table(SHEET);
        assertThat(files.loaded(edited("sheet2", ">45366<", ">59<"))).contains("1900-02-28");
        assertThat(files.loaded(edited("sheet2", ">45366<", ">61<"))).contains("1900-03-01");
        assertThat(files.rejections(edited("sheet2", ">45366<", ">60<")))
                .contains("29 February 1900");
    }

    @Test
    void aFormatIsJudgedByItsFirstSectionThatShowsAValue() {
        files.table("a text");
        for (String code :
                List.of(
                        "yyyy-mm-dd;0;0",
                        "[=0]&quot;&quot;;d/m/yy",
                        "yyyy-mm-dd hh:mm:ss\\.000",
                        "yyyy-mm-ddThh:mm+00:00")) {
            assertThat(files.loaded(oneNumber("1900.xlsx", code, "45366")))
                    .as(code)
                    .isEqualTo("2024-03-15\n");
        }
        for (String code : List.of("General;d", "0.00 USD", "0 &quot;days&quot;", "00.0")) {
            assertThat(files.loaded(oneNumber("1900.xlsx", code, "45366")))
                    .as(code)
                    .isEqualTo("45366\n");
        }
    }

    @Test
    void aCodeWithDashesKeepsItsLeadingZeros() {
        files.table("a text");
        for (String code : List.of("00000\\-0000", "000-00-0000", "[$-409]000000000;@")) {
            assertThat(files.loaded(oneNumber("1900.xlsx", code, "5011234")))
                    .as(code)
                    .isEqualTo("005011234\n");
        }
    }

    @Test
    void aNegativeTimeIsNoTimeOfDay() {
        byte[] book = oneNumber("1904.xlsx", "h:mm", "-0.125");
        files.table("a interval");
        assertThat(files.loaded(book)).isEqualTo("-03:00:00\n");
        files.table("a time");
        assertThat(files.rejections(book)).contains("cell A2 has a negative time");
    }

    @Test
    void noBreakSpacesInsideJsonAndArraysAreKept() {
        files.table("a jsonb");
        assertThat(files.loaded(oneString("\u00A0[\"a\u00A0b\"] "))).contains("a\u00A0b");
        files.table("a text[]");
        assertThat(files.loaded(oneString("{a\u00A0b}"))).contains("a\u00A0b");
        files.table("a int");
        assertThat(files.loaded(oneString("\u00A012\u00A0"))).isEqualTo("12\n");
    }

    private static byte[] oneString(String text) {
        return oneCell(sample("1900.xlsx"), "<c t='inlineStr'><is><t>" + text + "</t></is></c>");
    }

    private static byte[] oneNumber(String sample, String code, String number) {
        String styles =
                "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='"
                        + code
                        + "'/></numFmts><cellXfs><xf/><xf numFmtId='164'/></cellXfs></styleSheet>";
        return oneCell(
                repack(sample(sample), "styles", old -> utf8(styles)),
                "<c s='1'><v>" + number + "</v></c>");
    }

    /** The workbook, with one cell under the header "a" in the table's sheet. */
    private static byte[] oneCell(byte[] book, String cell) {
        String sheet =
                "<worksheet><sheetData><row><c t='str'><v>a</v></c></row><row>"
                        + cell
                        + "</row></sheetData></worksheet>";
        return repack(book, "sheet2", old -> utf8(sheet));
    }

    @Test
    void cellsWithoutASureValueAreBad() {
        files.table("id int, name text, day date");
        assertThat(files.rejections(sample("faults.xlsx")))
                .contains(
                        "cell B2 has the error #N/A",
                        "cell B3 has a formula whose result is not stored",
                        "cell C4 has a number that is not formatted as a date",
                        "03/04/2024",
                        "2024-01-02");
        assertThat(files.rows()).isEqualTo("6,f,\n");
        files.rejections(sample("faults.xlsx"), "--date-serial", "1900", "--date-order", "mdy");
        assertThat(files.rows()).isEqualTo("3,c,2024-03-15\n4,d,2024-03-04\n6,f,\n");
        files.table(SHEET);
        assertThat(files.rejections(edited("sheet2", "</f><v>2</v>", "</f><v>0</v>")))
                .contains("cell B6 has a formula whose result is not stored");
    }

    @Test
    void stringsBeyondTheHeapsBudgetAreFound() {
        files.table(SHEET);
        String filler =
                IntStream.range(0, 300)
                        .mapToObj(i -> "<si><t>" + "a".repeat(30_000) + "</t></si>")
                        .collect(Collectors.joining());
        byte[] book =
                repack(
                        edited("sharedStrings", "</sst>", filler + "<si><t>last é</t></si></sst>"),
                        "sheet2",
                        bytes ->
                                utf8(
                                        new String(bytes, StandardCharsets.UTF_8)
                                                .replaceFirst(
                                                        "(<c r=\"C6\" t=\"s\"><v>)\\d+", "$1313")));
        assertThat(files.loaded(book)).contains("2,last é,");
    }

    @Test
    void aDamagedOrHostileWorkbookStoresNothing() {
        files.table(SHEET);
        String entity =
                "<!DOCTYPE sst [<!ENTITY e SYSTEM \""
                        + Path.of(files.folder.write("other.txt", "other")).toUri()
                        + "\">]><sst ";
        assertThat(files.refusal(edited("sharedStrings", "<sst ", entity)))
                .contains("entities are not allowed");
        assertThat(
                        files.refusal(
                                edited(
                                        "sheet2",
                                        "<sheetData>",
                                        "<sheetData>" + " ".repeat(24 << 20))))
                .contains("more than the limit");
        assertThat(files.refusal(edited("sheet2", "<sheetData>", "<a>".repeat(100))))
                .contains("64 levels");
        assertThat(files.refusal(edited("sheet2", "<sheetData>", "<!--" + "a".repeat(3 << 20))))
                .contains("longer than the limit");
        assertThat(files.refusal(edited("sheet2", "</worksheet>", ""))).contains("not well-formed");
        assertThat(files.refusal(edited("sheet2", "<row r=\"7\"", "<row r=\"6\"")))
                .contains("out of order");
        assertThat(files.refusal(Arrays.copyOf(sample("1900.xlsx"), 3000))).contains("ZIP archive");
        assertThat(files.refusal(new byte[] {(byte) 0xD0, (byte) 0xCF, 0x11, (byte) 0xE0, 0}))
                .contains("encrypted");
    }

    @Test
    void aPartThatFailsItsChecksumStoresNothing() {
        files.table(SHEET);
        byte[] book = sample("1900.xlsx");
        // In the directory, an entry's checksum is 30 bytes before its name.
        book[
                        new String(book, StandardCharsets.ISO_8859_1)
                                        .lastIndexOf("xl/worksheets/sheet2.xml")
                                - 30] ^=
                1;
        assertThat(files.refusal(book)).contains("fails its checksum");
    }
}
