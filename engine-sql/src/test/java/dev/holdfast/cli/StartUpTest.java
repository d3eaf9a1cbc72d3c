package dev.holdfast.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.holdfast.jdbc.HoldfastDriver;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A quick start is a matter of what is not loaded. */
class StartUpTest {
    /** Libraries and parts of the JDK that take long to start, and that no small run needs. */
    private static final String[] SLOW = {
        "net.openhft.",
        "com.google.re2j.",
        "org.jline.",
        "org.apache.parquet.format.",
        "com.fasterxml.jackson.databind.",
        "org.apache.arrow.vector.types.Types$MinorType",
        "java.lang.management.",
        "dev.holdfast.exec.catalog.",
        "dev.holdfast.catalog.system.Resources",
        "java.util.logging.LogManager"
    };

    @TempDir Path directory;

    /** Is refused a row by a database in memory. */
    static final class FirstRefusal {
        public static void main(String[] arguments) throws SQLException {
            try (Connection connection =
                            new HoldfastDriver().connect("jdbc:holdfast:mem:", new Properties());
                    Statement statement = connection.createStatement()) {
                statement.execute(
                        "CREATE TABLE t (id bigint PRIMARY KEY, name varchar(9) NOT NULL UNIQUE, age int CHECK (age BETWEEN 0 AND 150))");
                statement.execute("INSERT INTO t VALUES (1, 'a', 30)");
                statement.execute("INSERT INTO t VALUES (1, 'b', 30)");
                System.exit(1);
            } catch (SQLIntegrityConstraintViolationException refused) {
                System.exit(0);
            }
        }
    }

    @Test
    void aFirstRefusalLoadsNoLibraryThatItDoesNotUse() throws Exception {
        List<String> loaded = classesOf(0, FirstRefusal.class);
        assertNone(loaded, SLOW);
        assertNone(
                loaded,
                "com.fasterxml.",
                "org.objectweb.asm.",
                "picocli.",
                "java.security.SecureRandom",
                "java.lang.runtime.ObjectMethods",
                "dev.holdfast.exec.expr.function.TextFunctions");
    }

    @Test
    void aSmallCheckLoadsNoOtherCommand() throws Exception {
        Path schema =
                Files.writeString(
                        directory.resolve("schema.sql"),
                        "CREATE TABLE t (id int PRIMARY KEY, n int CHECK (n > 0))");
        Path rows = Files.writeString(directory.resolve("t.csv"), "id,n\n1,1\n1,2\n2,0\n");
        List<String> loaded = classesOf(1, Main.class, "check", schema.toString(), rows.toString());
        assertThat(loaded).contains("dev.holdfast.cli.load.CheckCommand");
        assertNone(loaded, SLOW);
        assertNone(
                loaded,
                "dev.holdfast.cli.SqlCommand",
                "dev.holdfast.cli.load.LoadCommand",
                "java.sql.",
                "java.time.zone.TzdbZoneRulesProvider");
    }

    /** The launcher hides a failure of it, and would only be slower. */
    @Test
    void theTrainingRunGetsThroughEveryCommand() {
        assertThatCode(() -> Training.main(new String[] {directory.toString()}))
                .doesNotThrowAnyException();
        assertThat(directory.resolve("backup")).isNotEmptyDirectory();
    }

    private static void assertNone(List<String> loaded, String... prefixes) {
        assertThat(loaded)
                .filteredOn(name -> Arrays.stream(prefixes).anyMatch(name::startsWith))
                .isEmpty();
    }

    private List<String> classesOf(int exitCode, Class<?> main, String... arguments)
            throws Exception {
        List<String> command =
                new ArrayList<>(
                        List.of(
                                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                                "-XX:TieredStopAtLevel=1",
                                "-Xlog:class+load:file=classes.log:none",
                                "-cp",
                                System.getProperty("java.class.path"),
                                main.getName()));
        command.addAll(List.of(arguments));
        Process process =
                new ProcessBuilder(command)
                        .directory(directory.toFile())
                        .redirectErrorStream(true)
                        .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isEqualTo(exitCode);
        List<String> loaded =
                Files.readAllLines(directory.resolve("classes.log")).stream()
                        .map(line -> line.split(" ", -1)[0])
                        .toList();
        assertThat(loaded).contains(main.getName());
        return loaded;
    }
}
