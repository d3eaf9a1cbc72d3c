package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.BufferPool;
import dev.holdfast.core.memory.NativeBuffer;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.lang.reflect.Field;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.time.ZoneId;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.function.Supplier;
import java.util.logging.LogManager;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * An open database keeps its lock, under whatever name its files are met again, and leaves the
 * program as it was.
 */
class OpenFilesTest {
    @TempDir private Path top;

    /** Opens a database, and prints the SQLSTATE if it cannot. */
    static final class Opener {
        public static void main(String[] arguments) {
            try (SqlDatabase database = SqlDatabase.open(Path.of(arguments[0]), Sql.MEMORY)) {
                System.out.println("opened");
            } catch (SqlException e) {
                System.out.println(e.state().code());
            }
        }
    }

    /** Uses a database, and prints what that has left changed. */
    static final class Host {
        public static void main(String[] arguments) throws Exception {
            Field hooks =
                    Class.forName("java.lang.ApplicationShutdownHooks").getDeclaredField("hooks");
            hooks.setAccessible(true);
            Logger.getGlobal().fine("the JDK's logging has a hook of its own");
            // Finding the default zone sets a system property.
            assertThat(ZoneId.systemDefault()).isNotNull();
            Supplier<Set<Object>> state =
                    () -> {
                        Set<Object> all =
                                new HashSet<>(Map.copyOf(System.getProperties()).entrySet());
                        try {
                            all.addAll(((Map<?, ?>) hooks.get(null)).keySet());
                        } catch (IllegalAccessException e) {
                            throw new LinkageError(e.getMessage(), e);
                        }
                        all.addAll(Thread.getAllStackTraces().keySet());
                        for (String name :
                                Collections.list(LogManager.getLogManager().getLoggerNames())) {
                            if (Logger.getLogger(name).getLevel() != null) {
                                all.add("level of " + name);
                            }
                        }
                        return all;
                    };
            Set<Object> before = state.get();
            try (Connection connection =
                            DriverManager.getConnection("jdbc:holdfast:" + arguments[0]);
                    Statement statement = connection.createStatement()) {
                statement.execute("CREATE TABLE t AS SELECT 1 AS a");
            }
            // Chronicle starts only when the process holds this much.
            try (BufferPool pool = new BufferPool(0)) {
                pool.give(pool.take(NativeBuffer.DIRECT_LIMIT));
            }
            Set<Object> added = state.get();
            added.removeAll(before);
            // Its own threads have been told to end.
            added.removeIf(
                    each ->
                            each instanceof Thread thread
                                    && thread.getName().startsWith("holdfast-"));
            System.out.println(added);
        }
    }

    @Test
    void noRefusalCostsTheLock() throws Exception {
        Path home = top.resolve("db");
        try (SqlDatabase database = SqlDatabase.open(home, Sql.MEMORY);
                Sql sql = Sql.on(database)) {
            sql.run("CREATE TABLE t (a text)");
            Path linked = Files.createDirectory(top.resolve("linked"));
            Path symbolic = Files.createDirectory(top.resolve("symbolic"));
            Files.createLink(linked.resolve("data"), home.resolve("data"));
            Files.createSymbolicLink(symbolic.resolve("data"), home.resolve("data"));
            for (Path other :
                    List.of(
                            home,
                            linked,
                            symbolic,
                            Files.createSymbolicLink(top.resolve("alias"), home))) {
                assertInUse(other);
                assertThatThrownBy(() -> database.backup(other)).hasMessageContaining("not empty");
                for (String direction : List.of("FROM", "TO")) {
                    assertThat(
                                    sql.error(
                                                    "COPY t "
                                                            + direction
                                                            + " '"
                                                            + other.resolve("data")
                                                            + "'")
                                            .state())
                            .isEqualTo(SqlState.OBJECT_IN_USE);
                }
            }
            assertThat(sql.error("COPY t TO '" + home.resolve("log-1") + "'").state())
                    .isEqualTo(SqlState.OBJECT_IN_USE);
            assertInUse(Files.move(home, top.resolve("renamed")));
            Files.move(top.resolve("renamed"), home);

            // A program may replace its system properties, and so forget what is open.
            Properties original = System.getProperties();
            Properties replaced = (Properties) original.clone();
            replaced.keySet().removeIf(name -> name.toString().startsWith("dev.holdfast."));
            System.setProperties(replaced);
            try {
                assertInUse(home);
                assertInUse(linked);
            } finally {
                System.setProperties(original);
            }
            assertThat(ChildJvm.run(ChildJvm.command(Opener.class, "-Xmx128m", home.toString())))
                    .containsExactly("55006");
            sql.run("INSERT INTO t VALUES ('kept')");
        }
        try (SqlDatabase database = SqlDatabase.open(home, Sql.MEMORY)) {
            assertThat(Sql.on(database).rows("SELECT a FROM t")).containsExactly("kept");
        }
    }

    @Test
    void aMovedDatabaseKeepsItsCommitsAndLeavesItsOldPlaceAlone() throws Exception {
        Path home = top.resolve("db");
        Path moved = top.resolve("moved");
        try (SqlDatabase database = SqlDatabase.open(home, Sql.MEMORY);
                Sql sql = Sql.on(database)) {
            Files.move(home, moved);
            Files.createDirectory(home);
            sql.run("CREATE TABLE t AS SELECT 7 AS a");
            assertThat(sql.error("CHECKPOINT")).hasMessageContaining("was moved");
        }
        assertThat(home).isEmptyDirectory();
        try (SqlDatabase database = SqlDatabase.open(moved, Sql.MEMORY)) {
            assertThat(Sql.on(database).rows("SELECT a FROM t")).containsExactly("7");
        }
    }

    @Test
    void theProgramIsLeftAsItWas() throws Exception {
        Files.writeString(top.resolve("system.properties"), "stray=1");
        Process host =
                new ProcessBuilder(
                                ChildJvm.command(
                                        Host.class,
                                        "--add-opens=java.base/java.lang=ALL-UNNAMED",
                                        "db"))
                        .directory(top.toFile())
                        .redirectErrorStream(true)
                        .start();
        assertThat(new String(host.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .isEqualToIgnoringNewLines("[]");
    }

    private static void assertInUse(Path directory) {
        assertThatThrownBy(() -> SqlDatabase.open(directory, Sql.MEMORY))
                .hasMessageEndingWith("in use by this process");
    }
}
