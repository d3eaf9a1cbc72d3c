package dev.holdfast.cli.load;

import static dev.holdfast.cli.load.FormatSamples.PLAIN;
import static dev.holdfast.cli.load.FormatSamples.PLAIN_ROWS;
import static dev.holdfast.cli.load.FormatSamples.gzip;
import static dev.holdfast.cli.load.FormatSamples.utf8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class JsonFilesTest {
    private static final String LINES =
            """
            {"id": 1, "name": "Zoë"}
            {"name": null, "ID": 2.0}
            {"id": "3", "name": "longer than twelve bytes"}
            """;

    private final FormatSamples files = new FormatSamples();

    @AfterEach
    void removeFiles() {
        files.close();
    }

    @Test
    void everyLayoutGivesTheSameRows() {
        files.table(PLAIN);
        String array = "[" + String.join(",", LINES.lines().toList()) + "]";
        for (byte[] form :
                List.of(
                        utf8(LINES),
                        utf8(LINES.strip()),
                        gzip(LINES),
                        utf8("\uFEFF" + LINES.replace("\n", "\r\n \r\n")),
                        utf8(LINES.replace('\n', '\r')),
                        LINES.getBytes(StandardCharsets.UTF_16),
                        utf8(array),
                        utf8(array + "[]\n"),
                        utf8(array.replace(",", ",\n  ")),
                        utf8(LINES.replace("{", "{\n  ").replace(", ", ",\n  ")))) {
            assertThat(files.loaded(form)).isEqualTo(PLAIN_ROWS);
        }
        files.sql(
                "DELETE FROM t; COPY t FROM '"
                        + files.folder.write("rows", LINES)
                        + "' (FORMAT jsonl)");
        assertThat(files.rows()).isEqualTo(PLAIN_ROWS);
    }

    @Test
    void rowsCrossTheReadersBuffers() {
        files.table(PLAIN);
        List<String> rows =
                IntStream.range(0, 5000)
                        .mapToObj(
                                id ->
                                        "{\"id\":"
                                                + id
                                                + ",\"name\":\""
                                                + "]\\\"".repeat(id == 7 ? 100_000 : id % 20)
                                                + "\"}")
                        .toList();
        for (String text : List.of(String.join("\n", rows), rows.toString())) {
            files.loaded(utf8(text));
            assertThat(
                            files.sql(
                                    "SELECT count(DISTINCT id) AS n FROM t WHERE name = repeat(']\"', CASE id WHEN 7 THEN 100000 ELSE id % 20 END)"))
                    .isEqualTo("n\n5000\n");
        }
    }

    @Test
    void aMissingKeyTakesTheDefaultAndNullDoesNot() {
        files.table("id serial, size numeric(4, 1) DEFAULT 2, name varchar(9) DEFAULT 'none'");
        assertThat(files.loaded(utf8("{\"name\": null}\n{\"size\": 1.25}\n{}")))
                .isEqualTo("1,2.0,\n2,1.3,none\n3,2.0,none\n");
    }

    @Test
    void numbersKeepEveryDigitAndNestedValuesTheirShape() {
        files.table(
                "id bigint, exact numeric, doc json, tags text[], sizes int[], raw text, docs jsonb[]");
        assertThat(
                        files.loaded(
                                utf8(
                                        """
                {"id": 9007199254740993, "exact": 0.12345678901234567890123450, "doc": {"a":  [1.50, "}"]}, "tags": ["a\\"\\\\", null, "NULL"], "sizes": [1, 2.0], "raw": [1], "docs": [[1], "x", 2]}
                {"id": 1, "doc": "text", "raw": 1.50}
                {"id": 2, "doc": -1e400 }
                """)))
                .isEqualTo(
                        """
                1,,""\"text""\",,,1.50,
                2,,-1e400,,,,
                9007199254740993,0.12345678901234567890123450,"{""a"":  [1.50, ""}""]}","{""a\\""\\\\"",NULL,""NULL""}","{1,2}",[1],"{[1],""\\""x\\""\"",2}"
                """);
    }

    @Test
    void aBrokenLineOrValueIsOneBadRow() {
        files.table("id int, name text, day date, tags int[]");
        String report =
                files.rejections(
                        utf8(
                                """
                {"id": 1}
                {"id": 2, "name": "cut
                [3]
                {"id": 4, "id": 5}
                {"id": 5} {"id": 6}
                {"id": 6.5}
                {"id": 7, "name": NaN}
                {"id": 8, "day": 20240315}
                {"id": 9, "day": "03/04/2024"}
                {"id": 10, "tags": [[1], [2]], "name": "x"}
                {"id": 11, "name": "\\ud800"}
                {"id": 12, "name": "\\u0000"}
                {"id": 13, "tags": {}}
                """
                                        + "{\"tags\": "
                                        + "[".repeat(100_000)
                                        + "\n{\"name\": "
                                        + "[".repeat(600)
                                        + "]".repeat(600)
                                        + "}\n{\"id\": 16}"));
        assertThat(files.rows()).isEqualTo("1,,,\n16,,,\n");
        assertThat(report)
                .contains(
                        "cut\",,,,2,",
                        "10,x,,\"[[1], [2]]\",10,",
                        "the line is not valid JSON",
                        "more than 500 levels");
    }

    @Test
    void aNumberIsNoIntervalAndABooleanNoBytes() {
        files.table("span interval, spans interval[], data bytea");
        String lines =
                """
            {"span": 5000}
            {"spans": [5000]}
            {"data": true}
            {"span": "PT5S"}
            """;
        assertThat(files.rejections(utf8(lines)))
                .contains(
                        "a JSON number is no value of type interval",
                        "a JSON boolean is no value of type bytea");
        assertThat(files.rows()).isEqualTo("00:00:05,,\n");
    }

    @Test
    void optionsApplyToStringsAndNotToNumbers() {
        files.table("id int, a numeric, b numeric, day date, name text");
        assertThat(
                        files.loaded(
                                utf8(
                                        "{\"id\": 1, \"a\": 1.250, \"b\": \"1.250,5\", \"day\": \"03/04/2024\", \"name\": \"NA\", \"x\": {}}"),
                                "--decimal",
                                "comma",
                                "--date-order",
                                "dmy",
                                "--null",
                                "NA"))
                .isEqualTo("1,1.250,1250.5,2024-04-03,\n");
        assertThat(files.load(utf8("{\"b\": \"1,5\"}")).out()).contains("--decimal");
    }

    @Test
    void aRenamedKeyStopsALoad() {
        files.table(PLAIN);
        byte[] renamed = utf8("{\"id\": 1}\n{\"id\": 2, \"nmae\": \"a\"}");
        assertThat(files.load(renamed).err()).contains("42703", "nmae");
        assertThat(files.rows()).isEmpty();
        assertThat(files.loaded(renamed, "--ignore-column", "nmae")).isEqualTo("1,\n2,\n");
    }

    @Test
    void anArrayThatIsCutOrDamagedStoresNothing() {
        files.table(PLAIN);
        assertThat(files.refusal(utf8("[{\"id\": 1}, {\"id\": 2}"))).contains("cut short");
        assertThat(files.refusal(utf8("[{\"id\": 1}\n{\"id\": 2}]")))
                .contains("lacks a comma on line 2");
        assertThat(files.refusal(utf8("[{\"id\": 1}, {\"id\": 2, {\"id\": 3}}]")))
                .contains("row 2 is not valid JSON");
        assertThat(files.refusal(utf8("[{\"id\": 1}] x"))).contains("other text");
        assertThat(
                        files.refusal(
                                utf8("{\"name\": \"" + "a".repeat(300_000)),
                                "--max-row-bytes",
                                "1000"))
                .contains("longer than 1000 bytes");
    }

    @Test
    void delimitedTextWithJsonInItStaysText() {
        files.table("doc text");
        assertThat(files.loaded(utf8("{\"a\": 1}\n"), "--no-header"))
                .isEqualTo("\"{\"\"a\"\": 1}\"\n");
        files.table("doc text, id int");
        assertThat(files.loaded(utf8("{\"a\": 1}\t7\n"))).isEqualTo("\"{\"\"a\"\": 1}\",7\n");
    }
}
