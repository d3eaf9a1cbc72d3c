package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs out of the JVM's heap and of the system's memory, in child processes. */
class ExhaustionTest {
    private static final String ROWS =
            "INSERT INTO t SELECT g, repeat('x', 500) || g FROM generate_series";

    @TempDir Path directory;

    /** The child dies at the first OutOfMemoryError, even at one that would be caught. */
    @Test
    void largeStatementsLeaveASmallHeapAlone() throws IOException, InterruptedException {
        String rows = "300000";
        assertThat(
                        ChildJvm.run(
                                ChildJvm.command(
                                        StatementRunner.class,
                                        "-Xmx20m -XX:+ExitOnOutOfMemoryError",
                                        directory.toString(),
                                        "256",
                                        "CREATE TABLE t (id int PRIMARY KEY, s text, up int REFERENCES t INITIALLY DEFERRED)",
                                        "INSERT INTO t SELECT g, 'the text numbered ' || g, 300001 - g FROM generate_series(1, 300000) g",
                                        "SELECT * FROM t ORDER BY s DESC",
                                        "SELECT a.s, b.s FROM t a JOIN t b ON a.s = b.s",
                                        "SELECT DISTINCT s FROM t",
                                        "SELECT string_agg(s, ','), array_agg(s) FROM t GROUP BY id",
                                        "UPDATE t SET s = s || s RETURNING *",
                                        "SELECT string_agg(s, ',') FROM t",
                                        "SELECT array_agg(id) FROM t",
                                        "SELECT ARRAY(SELECT s FROM t)",
                                        "INSERT INTO t SELECT -g, repeat('x', 100000) FROM generate_series(1, 150) g")))
                .containsExactly(
                        "0", rows, rows, rows, rows, rows, rows, "53200", "53200", "53200", "150",
                        "[]");
    }

    @Test
    void aValueThatFillsTheHeapFailsOnlyItsStatement() throws IOException, InterruptedException {
        assertThat(
                        ChildJvm.run(
                                ChildJvm.command(
                                        StatementRunner.class,
                                        "-Xmx20m",
                                        directory.toString(),
                                        "256",
                                        "CREATE TABLE t (id int PRIMARY KEY)",
                                        "INSERT INTO t SELECT cardinality(string_to_array(repeat('a,', 600000), ','))",
                                        "INSERT INTO t VALUES (1)")))
                .containsExactly("0", "53200", "1", "[]");
    }

    @Test
    void theLogIsStillSyncedAfterOtherCodeHasFilledTheHeap()
            throws IOException, InterruptedException {
        assertThat(ChildJvm.run(ChildJvm.command(HeapHog.class, "-Xmx20m")))
                .containsExactly("synced");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void memoryThatTheSystemRefusesFailsOnlyItsStatement()
            throws IOException, InterruptedException {
        assertThat(loadWithLittleMemory("memory"))
                .containsExactly("0", "10", "53200", "10", "20", "[]");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void memoryThatTheSystemRefusesIsMadeUpForByEviction()
            throws IOException, InterruptedException {
        assertThat(loadWithLittleMemory(directory.toString()))
                .containsExactly("0", "10", "400000", "10", "400020", "[]");
    }

    /** The budget is 4 GB, the rows take 200 MB, and the whole process may have 250 MB. */
    private static List<String> loadWithLittleMemory(String database)
            throws IOException, InterruptedException {
        List<String> command =
                new ArrayList<>(List.of("sh", "-c", "ulimit -d 256000 && exec \"$@\"", "sh"));
        command.addAll(
                ChildJvm.command(
                        StatementRunner.class,
                        "-Xms32m -Xmx32m",
                        database,
                        "4096",
                        "CREATE TABLE t (id int PRIMARY KEY, s text)",
                        ROWS + "(1, 10) g",
                        ROWS + "(101, 400100) g",
                        ROWS + "(11, 20) g",
                        "SELECT id FROM t"));
        return ChildJvm.run(command);
    }
}
