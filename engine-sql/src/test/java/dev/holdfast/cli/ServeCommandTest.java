package dev.holdfast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.io.BufferedReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServeCommandTest {
    @TempDir Path directory;

    @Test
    void aSignalKeepsTheCommitsAndRollsBackTheRest() throws Exception {
        String database = directory.resolve("db").toString();
        Path file = Files.writeString(directory.resolve("t.csv"), "1\n");
        ProcessBuilder command =
                new ProcessBuilder(
                                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                                "-XX:TieredStopAtLevel=1",
                                "-cp",
                                System.getProperty("java.class.path"),
                                Main.class.getName(),
                                "serve",
                                database,
                                "--file-access")
                        .redirectError(ProcessBuilder.Redirect.INHERIT);
        command.environment().put("HOLDFAST_PASSWORD", "secret");
        Process server = command.start();
        try (BufferedReader urls = server.inputReader(StandardCharsets.UTF_8)) {
            String jdbc = urls.readLine();
            assertThat(jdbc)
                    .matches("jdbc:postgresql://127\\.0\\.0\\.1:\\d+/holdfast\\?user=holdfast");
            assertThat(urls.readLine())
                    .matches("postgresql://holdfast@127\\.0\\.0\\.1:\\d+/holdfast");
            try (Connection connection = DriverManager.getConnection(jdbc + "&password=secret");
                    Statement statement = connection.createStatement()) {
                statement.execute("CREATE TABLE t (id int); COPY t FROM '" + file + "'");
                statement.execute("BEGIN; INSERT INTO t VALUES (2)");
                server.destroy();
                server.waitFor();
            }
        } finally {
            server.destroyForcibly();
        }
        try (SqlDatabase reopened = SqlDatabase.open(Path.of(database), Sql.MEMORY)) {
            assertThat(Sql.on(reopened).rows("TABLE t")).containsExactly("1");
        }
    }
}
