package dev.holdfast.sql.kinds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Sql;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RoutineTest {
    @Test
    void runawayRecursionOnASmallStackLeavesTheDatabaseWritable() throws Exception {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            sql.run("CREATE TABLE t (n int PRIMARY KEY)");
            sql.run(
                    "CREATE FUNCTION deeper(k int) RETURNS int LANGUAGE plpgsql AS 'BEGIN INSERT INTO t VALUES (k); INSERT INTO t SELECT -deeper(k + 1); RETURN k; END'");
            FutureTask<SqlException> call = new FutureTask<>(() -> sql.error("SELECT deeper(1)"));
            new Thread(null, call, "small stack", 400 << 10).start();
            assertThat(call.get().state()).isEqualTo(SqlState.STATEMENT_TOO_COMPLEX);
            assertThat(call.get().getSuppressed()).as("no stack has overflowed").isEmpty();
            assertThat(sql.row("INSERT INTO t VALUES (1) RETURNING n")).isEqualTo("1");
        }
    }

    @Test
    void checkRejectsTheRowsForWhichAFunctionRaises(@TempDir Path folder) throws Exception {
        Path schema =
                Files.writeString(
                        folder.resolve("schema.sql"),
                        """
        CREATE FUNCTION fine(n int) RETURNS bool LANGUAGE plpgsql AS $$
        BEGIN
            IF n = 700 THEN RAISE 'not %', n USING ERRCODE = 'U0700'; END IF;
            RETURN n <> 900;
        END $$;
        CREATE TABLE t (n int CHECK (fine(n)));
        """);
        Path rows =
                Files.writeString(
                        folder.resolve("t.csv"),
                        IntStream.rangeClosed(1, 1000)
                                .mapToObj(Integer::toString)
                                .collect(Collectors.joining("\n", "n\n", "\n")));
        Cli checked = Cli.run("check", schema.toString(), rows.toString(), "--format", "json");
        assertThat(checked.out()).as(checked.err()).contains("U0700", "not 700", "23514", "998");
    }

    @Test
    void callTakesParametersAndReturnsItsOutputs() throws Exception {
        try (Connection connection = DriverManager.getConnection("jdbc:holdfast:mem:");
                java.sql.Statement statement = connection.createStatement()) {
            statement.execute(
                    "CREATE PROCEDURE twice(INOUT n bigint) LANGUAGE plpgsql AS 'BEGIN n := n * 2; END'");
            try (PreparedStatement call = connection.prepareStatement("CALL twice(?)")) {
                call.setInt(1, 21);
                ResultSet outputs = call.executeQuery();
                assertThat(outputs.next()).isTrue();
                assertThat(outputs.getLong("n")).isEqualTo(42);
            }
        }
    }

    @Test
    void routineHasOnlyItsSessionsAccessToFiles(@TempDir Path folder) {
        Path file = folder.resolve("out.txt");
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                SqlSession session = database.connect()) {
            session.forbidFileAccess();
            Prepared block =
                    session.prepare("DO $$ BEGIN COPY (SELECT 1) TO '" + file + "'; END $$", false)
                            .get(0);
            assertThatThrownBy(() -> session.execute(block, List.of()))
                    .hasMessageContaining("access to files is turned off");
            assertThat(file).doesNotExist();
        }
    }
}
