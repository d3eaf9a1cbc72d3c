package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files whose lines, quotes, backslashes or bytes are not what they seem. */
class IrregularTextTest {
    private static final String NOTES = "id int, note text";
    private static final int FAR = 40_000;

    @Test
    void aStrayQuoteStopsTheLoadUntilQuotingIsSettled() {
        String file = "id,note\n" + "0,plain\n".repeat(FAR) + "1,\"Untitled\n2,b\n3,12\"\n";
        assertThat(LoadedFile.of(NOTES, file).refusal())
                .contains("stray quote", "3 rows", "line " + (FAR + 2), "--quote ''");
        assertThat(LoadedFile.of(NOTES, file, "--quote", "").allRows())
                .endsWith("1|\"Untitled", "2|b", "3|12\"");
        assertThat(LoadedFile.of(NOTES, file, "--quote", "\"").allRows())
                .endsWith("1|Untitled\\n2,b\\n3,12");
    }

    @Test
    void anAddressOnTwoLinesIsOneField() {
        assertThat(LoadedFile.of(NOTES, "id,note\n1,\"High St\nLeeds,UK\"\n").allRows()).hasSize(1);
        assertThat(LoadedFile.of("a text, b text", "a,b\nAda,\"High St\nLeeds, UK\"\n").allRows())
                .hasSize(1);
    }

    @Test
    void aNullMarkerDoesNotMakeEscapesOfPaths() {
        assertThat(LoadedFile.of(NOTES, "id\tnote\n1\tD:\\reports\\new\n2\t\\N\n").allRows())
                .containsExactly("1|D:\\reports\\new", "2|NULL");
        assertThat(
                        LoadedFile.of(
                                        NOTES,
                                        "1\t\\N\n" + "2\ta\\tb\n".repeat(FAR) + "3\tx\\Scans\n")
                                .allRows())
                .startsWith("1|NULL", "2|a\\tb")
                .endsWith("3|x\\Scans");
        assertThat(LoadedFile.of(NOTES, "1\tdocs\\reports\n2\t\\N\n").refusal())
                .contains("backslashes", "--input-format");
    }

    @Test
    void aNullMarkerDoesNotMakeTextOfQuotes() {
        assertThat(LoadedFile.of(NOTES, "1\t\"5\"\" pipe\"\n2\t\\N\n").allRows())
                .containsExactly("1|5\" pipe", "2|NULL");
        assertThat(LoadedFile.of(NOTES, "1\t\"a\"\n2\t\\N\n3\t\"b\"\n").refusal())
                .contains("always in quotes", "--input-format");
        assertThat(LoadedFile.of(NOTES, "1\t\"a\"\n2\t\\N\n3\tb\n").allRows())
                .containsExactly("1|\"a\"", "2|NULL", "3|b");
    }

    @Test
    void aNullMarkerInCsvIsNullUnlessItIsQuotedOrAnotherIsNamed() {
        String file = "id,note\n\\N,\\N\n2,\"\\N\"\n";
        assertThat(LoadedFile.of(NOTES, file).allRows()).containsExactly("NULL|NULL", "2|\\N");
        LoadedFile named = LoadedFile.of(NOTES, "id,note\n1,\\N\n", "--null", "NA");
        assertThat(named.allRows()).containsExactly("1|\\N");
        assertThat(named.findings()).anyMatch(note -> note.contains("--null"));
    }

    @Test
    void mysqlEscapesAreReadOrTheirOptionIsNamed() {
        String tabs = "0\tplain\n".repeat(FAR) + "1\ta\\\tb\n2\tc\\\nd\n3\tC:\\\\e\n";
        assertThat(LoadedFile.of(NOTES, tabs).refusal())
                .contains("MySQL", "line " + (FAR + 1), "--input-format text");
        assertThat(LoadedFile.of(NOTES, tabs + "4\t\\N\n").allRows())
                .endsWith("1|a\tb", "2|c\\nd", "3|C:\\e", "4|NULL");
        String enclosed = "1,\"C:\\\\e\"\n2,\\N\n3,\"a\\\"b\\\nc\"\n";
        assertThat(LoadedFile.of(NOTES, enclosed).refusal()).contains("MySQL", "--escape");
        assertThat(LoadedFile.of(NOTES, enclosed, "--escape", "\\").allRows())
                .containsExactly("1|C:\\e", "2|NULL", "3|a\"b\\nc");
        assertThat(LoadedFile.of(NOTES, "1,a\n2,b\\,c\n").said()).contains("--input-format text");
    }

    @Test
    void anEmptyLineInOneColumnIsNull() {
        assertThat(LoadedFile.of("n int", "\nn\n5\n\n7\n").allRows())
                .containsExactly("5", "NULL", "7");
    }

    @Test
    void joinedFilesLoseTheirHeadersAndByteOrderMarks() {
        String part = "\uFEFFa,b\n" + "x,y\n".repeat(2 * FAR);
        assertThat(LoadedFile.of("a text, b text", part + part + "\"A\",\"B\"\n").allRows())
                .hasSize(4 * FAR)
                .containsOnly("x|y");
        assertThat(LoadedFile.of("a text, n int", "\uFEFFx,1\n\uFEFFx,2\n").allRows())
                .containsExactly("x|1", "x|2");
        assertThat(LoadedFile.of("a text, b text", "a,b\nx,y\nb,a\ny,x\n").refusal())
                .contains("another order", "line 3");
        assertThat(LoadedFile.of("word text", "word\napple\nword\n").refusal())
                .contains("line 3", "--no-header");
    }

    @ParameterizedTest
    @CsvSource({
        "Shift_JIS,鉛筆",
        "Shift_JIS,たなか",
        "GBK,北京",
        "GBK,学校图书馆",
        "Big5,台北",
        "EUC-KR,서울",
        "EUC-JP,東京",
        "windows-1251,Иван",
        "windows-1251,Да",
        "KOI8-R,мир",
        "windows-1253,Αθήνα",
        "windows-1255,שלום",
        "windows-1256,مصر",
        "windows-1250,Łódź",
        "windows-1250,Dvořák",
        "windows-1254,Ayşe",
        "IBM850,café",
        "x-MacRoman,café"
    })
    void anotherCodePageIsNotTakenForWindows1252(String encoding, String word) throws IOException {
        byte[] bytes = ("id,note\n1," + word + "\n").getBytes(encoding);
        assertThat(LoadedFile.of(NOTES, bytes).refusal()).contains("--encoding");
        assertThat(LoadedFile.of(NOTES, bytes, "--encoding", encoding).allRows())
                .containsExactly("1|" + word);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "Größe",
                "l’été",
                "«\u00A0Ça\u00A0»",
                "ação",
                "¿Qué?",
                "Þórður",
                "päätöä",
                "5 m³",
                "±5°C",
                "10×20 µm",
                "“Café”",
                "£5 – €6",
                "Ø12",
                "così",
                "Acme™",
                "äöüß",
                "1½",
                "São João",
                "Œuvre",
                "nº 5",
                "Škoda",
                "ÉCOLE"
            })
    void westernTextIsWindows1252(String text) throws IOException {
        assertThat(
                        LoadedFile.of(NOTES, ("id,note\n1," + text + "\n").getBytes("windows-1252"))
                                .allRows())
                .containsExactly("1|" + text);
    }

    @Test
    void aSeparatorMayEndEachRowButNotJustOne() {
        assertThat(LoadedFile.of(NOTES, "1|a|\n2||\n").allRows()).containsExactly("1|a", "2|NULL");
        assertThat(LoadedFile.of(NOTES, "id,note\n1,a,\n2,b,\n3,c,\n4,\n").badLines())
                .containsExactly(5L);
        assertThat(LoadedFile.of(NOTES, "id,note\n1,a\n2,b,\n3,c\n").badLines())
                .containsExactly(3L);
    }

    @Test
    void anyNumberOfCommentsMayComeFirst() {
        String comments = "# id, and \"more\n".repeat(FAR);
        for (String header : List.of("id,note\n", "\nid,note\n", "# id,note\n", "")) {
            LoadedFile loaded = LoadedFile.of(NOTES, comments + header + "1,a\nx,b\n");
            assertThat(loaded.rows()).as(loaded.said()).containsExactly("1|a");
            assertThat(loaded.badLines()).containsExactly(FAR + header.lines().count() + 2);
        }
    }

    @Test
    void aRowThatStartsLikeACommentIsKept() {
        assertThat(LoadedFile.of("colour text, n int", "#f00,1\n#0f0,2\nnone,3\n").allRows())
                .hasSize(3);
        assertThat(LoadedFile.of("colour text, n int", "#,colour,n\n#1,#f00,1\n").allRows())
                .containsExactly("#f00|1");
    }

    @Test
    void severalTextsMayStandForNull() {
        assertThat(
                        LoadedFile.of(
                                        NOTES,
                                        "id,note\nNA,-99\n-99,NA\n,x\n",
                                        "--null",
                                        "NA",
                                        "--null=-99")
                                .allRows())
                .containsExactly("NULL|NULL", "NULL|NULL", "NULL|x");
    }

    @Test
    void aRefusalNamesItsCause() {
        assertThat(LoadedFile.of(NOTES, "\"id,note\n1,a\n").refusal())
                .contains("quote in the header on line 1");
        assertThat(LoadedFile.of(NOTES, "id,\"note\n1,a\"\n2,b\n").refusal())
                .contains("quote in the header on line 1");
        assertThat(LoadedFile.of(NOTES, "1,\"a\n2,b\n").refusal())
                .contains("quote in the row on line 1");
        assertThat(LoadedFile.of(NOTES, "\"id,note\"\n\"1,a\"\n").refusal())
                .contains("quotes encloses all");
        assertThat(LoadedFile.of(NOTES, "id^note\n1^a\n").refusal()).contains("--delimiter '^'");
        assertThat(LoadedFile.of(NOTES, "Title\n".repeat(60) + "id,note\n1,a\n").refusal())
                .contains("--skip 60");
        assertThat(LoadedFile.of(NOTES, "<!DOCTYPE html>\n<p>Not found</p>\n").refusal())
                .contains("HTML");
    }

    @Test
    void strictMendsNothing() {
        assertThat(
                        LoadedFile.of(
                                        NOTES,
                                        "id,note\n1,a,\n\nid,note\n\\N,b\n\uFEFF5,c\n6,\\N\n",
                                        "--strict")
                                .badLines())
                .containsExactly(2L, 3L, 4L, 5L, 6L);
        assertThat(LoadedFile.of(NOTES, "# remark\nid,note\n1,a\n", "--strict").refusal())
                .contains("--skip 1");
    }
}
