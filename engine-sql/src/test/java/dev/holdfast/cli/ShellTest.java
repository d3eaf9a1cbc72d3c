package dev.holdfast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.print.Console;
import dev.holdfast.cli.print.OutputFormat;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jline.terminal.Terminal;
import org.jline.terminal.impl.DumbTerminal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShellTest {
    @TempDir Path directory;
    private final ByteArrayOutputStream shown = new ByteArrayOutputStream();

    @Test
    void inputRunsOnceItIsWholeAndErrorsDoNotEndTheShell() throws IOException {
        type(
                "SELECT 'a;\r!!\\' AS s\r;\rSELECT 1/0;\r\\timing\rSELECT 2 AS n;\r\\?\r\\q\rSELECT 3 AS never;\r",
                terminal -> {});
        assertThat(shown.toString(UTF_8))
                .containsSubsequence("s\n\"a;\n!!\\\"\n", "ERROR 22012", "n\n2\n", "took ", "\\dt")
                .doesNotContain("never");
        assertThat(directory.resolve("history")).content().contains("SELECT 1/0;");
    }

    @Test
    void tabCompletesKeywordsTablesAndColumns() throws IOException {
        type("CREATE TABLE orders (quantity int);\rsel\tquan\tFROM ord\t;\r", terminal -> {});
        assertThat(shown.toString(UTF_8)).endsWith("quantity\n").doesNotContain("ERROR");
    }

    @Test
    void controlCCancelsTheStatementOnly() throws IOException {
        type(
                "SELECT * FROM generate_series(1, 1000000000000);\rSELECT 2 AS n;\r",
                terminal -> {
                    if (!shown.toString(UTF_8).contains("57014")) {
                        terminal.raise(Terminal.Signal.INT);
                    }
                });
        assertThat(shown.toString(UTF_8)).containsSubsequence("ERROR 57014", "n\n2\n");
    }

    private void type(String keys, Consumer<Terminal> onFullBuffer) throws IOException {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                Terminal terminal =
                        new DumbTerminal(
                                "test",
                                "ansi",
                                new ByteArrayInputStream(keys.getBytes(UTF_8)),
                                OutputStream.nullOutputStream(),
                                UTF_8)) {
            OutputStream out =
                    new OutputStream() {
                        @Override
                        public void write(int next) {
                            shown.write(next);
                        }

                        @Override
                        public void write(byte[] bytes, int offset, int length) {
                            shown.write(bytes, offset, length);
                            if (length > 60_000) {
                                onFullBuffer.accept(terminal);
                            }
                        }
                    };
            Console console = new Console(InputStream.nullInputStream(), out, shown, false);
            new Shell(
                            new ScriptOutput(
                                    console,
                                    database.connect(),
                                    OutputFormat.CSV,
                                    false,
                                    (statement, error) -> false))
                    .run(terminal, directory.resolve("history"));
        }
    }
}
