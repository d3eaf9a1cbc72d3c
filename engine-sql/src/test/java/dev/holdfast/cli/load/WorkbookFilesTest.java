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
