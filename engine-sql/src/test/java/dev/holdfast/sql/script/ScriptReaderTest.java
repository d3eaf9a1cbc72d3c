package dev.holdfast.sql.script;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ScriptReaderTest {
    @Test
    void onlyASemicolonOutsideQuotesCommentsAndBodiesEndsAStatement() {
        assertThat(
                        split(
                                """
                /* ; /* ; */ */ SELECT ';', ";", $a$;$a$, E'\\';'; ;
                \\c shop;
                CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN a THEN 1 END; END;
                CREATE RULE r AS ON INSERT TO t DO (SELECT 1; SELECT 2);
                COPY t FROM stdin; -- rows
                it's; data
                \\.
                1x; SELECT 2 -- ;
                """,
                                1 << 20))
                .containsExactly(
                        "1 SELECT ';', \";\", $a$;$a$, E'\\';';",
                        "2 \\c shop",
                        "3 CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN a THEN 1 END; END;",
                        "4 CREATE RULE r AS ON INSERT TO t DO (SELECT 1; SELECT 2);",
                        "5 COPY t FROM stdin;",
                        "8 1x;",
                        "8 SELECT 2");
    }

    @Test
    void anUnclosedQuoteOrCommentTakesTheRestOfTheScript() {
        for (String opening : List.of("'", "\"", "E'\\", "$a$", "/*")) {
            String text = "SELECT " + opening + "; SELECT 2;";
            ScriptReader script = ScriptReader.of("", text);
            assertThat(script.next().text()).isEqualTo(text);
            assertThat(script.next()).isNull();
        }
    }

    @Test
    void copyDataEndsBeforeItsMark() throws IOException {
        ScriptReader script = ScriptReader.of("", "COPY t FROM STDIN;\r\n1\té\r\n\\.\r\nSELECT 1");
        assertThat(script.next().dataLine()).isEqualTo(2);
        assertThat(new String(script.data().readAllBytes(), UTF_8)).isEqualTo("1\té\r\n");
        assertThat(script.next().line()).isEqualTo(4);
    }

    @Test
    void aStatementIsGivenWithoutReadingFarAhead() {
        byte[] script = "SELECT 1;".repeat(200_000).getBytes(UTF_8);
        ByteArrayInputStream in = new ByteArrayInputStream(script);
        ScriptReader reader = ScriptReader.of("", in);
        for (int taken = 0; reader.next() != null; taken += 9) {
            assertThat(script.length - in.available() - taken).isLessThan(3 * ScriptDecoder.BLOCK);
        }
    }

    @Property(seed = "1", tries = 500)
    void howTheBytesArriveChangesNothing(
            @ForAll("scripts") String script,
            @ForAll @IntRange(min = 1, max = 7) int bytesPerRead) {
        assertThat(split(script, bytesPerRead)).isEqualTo(split(script, 1 << 20));
    }

    @Provide
    Arbitrary<String> scripts() {
        return Arbitraries.of(
                        ";",
                        ";",
                        "'",
                        "\"",
                        "$",
                        "$a$",
                        "--",
                        "/*",
                        "*/",
                        "\n",
                        "\r\n",
                        " ",
                        "\\",
                        "\\.",
                        "E'",
                        "1",
                        "x",
                        "u&",
                        "😀",
                        "(",
                        "copy t from stdin;\n")
                .list()
                .ofMaxSize(30)
                .map(parts -> "   " + String.join("", parts));
    }

    private static List<String> split(String script, int bytesPerRead) {
        InputStream in =
                new ByteArrayInputStream(script.getBytes(UTF_8)) {
                    @Override
                    public synchronized int read(byte[] into, int offset, int length) {
                        return super.read(into, offset, Math.min(length, bytesPerRead));
                    }

                    @Override
                    public synchronized int available() {
                        return 0;
                    }
                };
        List<String> statements = new ArrayList<>();
        ScriptReader reader = ScriptReader.of("", in);
        for (ScriptStatement statement = reader.next();
                statement != null;
                statement = reader.next()) {
            statements.add(statement.line() + " " + statement.text());
        }
        return statements;
    }
}
