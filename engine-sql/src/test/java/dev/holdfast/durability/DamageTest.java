package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.Verification;
import dev.holdfast.testing.Sql;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DamageTest {
    @TempDir Path temporary;

    @Test
    void aDamagedPageIsNamedAndNeverReadAsData() throws IOException {
        Path data = closedDatabase().resolve("data");
        int offset = DatabaseCopies.offsetOf("first value", data);
        DatabaseCopies.flipBit(data, offset);
        try (SqlDatabase database = SqlDatabase.open(data.getParent(), Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            for (int attempt = 0; attempt < 2; attempt++) {
                SqlException error = sql.error("SELECT note FROM t");
                assertThat(error.state().code()).isEqualTo("XX001");
                assertThat(error)
                        .hasMessage(
                                "damaged page in \""
                                        + data.toRealPath()
                                        + "\" at offset "
                                        + offset);
            }
            assertThat(sql.rows("SELECT id FROM t")).containsExactly("1", "2");
            assertThat(database.verify().problems())
                    .singleElement()
                    .matches(problem -> problem.getMessage().endsWith("at offset " + offset));
            sql.run("DROP TABLE t");
            assertThat(database.verify().problems()).isEmpty();
        }
    }

    @Test
    void aChangeThatMeetsADamagedPageStopsAllWrites() throws IOException {
        Path data = closedDatabase().resolve("data");
        DatabaseCopies.flipBit(data, DatabaseCopies.offsetOf("first value", data));
        try (SqlDatabase database = SqlDatabase.open(data.getParent(), Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            assertThat(sql.error("INSERT INTO t VALUES (3, 'third')").state().code())
                    .isEqualTo("XX001");
            assertThat(sql.error("CREATE TABLE other (id int)").detail())
                    .startsWith("damaged page");
            assertThat(sql.rows("SELECT id FROM t")).containsExactly("1", "2");
        }
    }

    @Test
    void damageThatRecoveryMeetsCostsOnlyItsTable() throws IOException {
        Path directory = temporary.resolve("db");
        int offset = makeUnrecoverableTable(directory);
        try (SqlDatabase database = SqlDatabase.open(directory, Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            sql.run("INSERT INTO other VALUES (7)");
            for (String refused :
                    List.of("SELECT v FROM t", "INSERT INTO t VALUES ('c', 3)", "CHECKPOINT")) {
                assertThat(sql.error(refused)).hasMessageEndingWith("at offset " + offset);
            }
            assertThat(database.verify().problems())
                    .anyMatch(
                            problem ->
                                    problem.getMessage()
                                            .startsWith("table \"t\" could not be checked"));
        }
        Path mended = DatabaseCopies.copy(directory, temporary.resolve("mended"));
        DatabaseCopies.flipBit(mended.resolve("data"), offset);
        try (SqlDatabase database = SqlDatabase.open(mended, Sql.MEMORY)) {
            assertThat(Sql.on(database).rows("SELECT k FROM t")).containsExactly("b");
        }
        try (SqlDatabase database = SqlDatabase.open(directory, Sql.MEMORY)) {
            Sql.on(database).run("DROP TABLE t; CHECKPOINT");
            assertThat(database.verify()).isEqualTo(new Verification(1, 1, List.of()));
        }
    }

    /** A commit under a full log waits for a checkpoint, which an unrecovered table forbids. */
    @Test
    void anUnrecoveredTableCanBeDroppedWhileTheLogIsFull() throws IOException {
        int fullLogMegabytes = 128;
        Path directory = temporary.resolve("db");
        makeUnrecoverableTable(directory);
        try (SqlDatabase database = SqlDatabase.open(directory, Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            sql.run(
                    "SET synchronous_commit = off; CREATE TABLE filler (s text); INSERT INTO filler VALUES ('')");
            String megabyte = "x".repeat(1 << 20);
            for (int i = 0; i < fullLogMegabytes; i++) {
                sql.run("UPDATE filler SET s = $1", megabyte);
            }
            assertThat(logBytes(directory)).isGreaterThan((long) fullLogMegabytes << 20);

            sql.run("DROP TABLE t");

            sql.run("INSERT INTO other VALUES (7)");
            assertThat(logBytes(directory)).as("the log after the next commit").isLessThan(1 << 20);
            assertThat(database.verify()).isEqualTo(new Verification(2, 2, List.of()));
        }
    }

    @Test
    void damageToTheStartOfAnyUsedBlockIsFoundOrHarmless() throws IOException {
        Path original = temporary.resolve("packed");
        try (SqlDatabase database = SqlDatabase.open(closedDatabase(), Sql.MEMORY)) {
            database.backup(original);
        }
        byte[] bytes = Files.readAllBytes(original.resolve("data"));
        for (int offset = 3 * 4096; offset < bytes.length; offset += 4096) {
            Path copy = DatabaseCopies.copy(original, temporary.resolve("copy" + offset));
            DatabaseCopies.flipBit(copy.resolve("data"), offset);
            List<SqlException> problems;
            try (SqlDatabase database = SqlDatabase.open(copy, Sql.MEMORY)) {
                problems = database.verify().problems();
            } catch (SqlException e) {
                problems = List.of(e);
            }
            // A page without bytes takes up a block that nothing writes or reads.
            boolean blank =
                    ByteBuffer.wrap(bytes, offset, Math.min(4096, bytes.length - offset))
                            .equals(ByteBuffer.allocate(4096));
            assertThat(blank || !problems.isEmpty())
                    .as("damage at offset %d is found", offset)
                    .isTrue();
            assertThat(problems).allMatch(problem -> problem.state() == SqlState.DATA_CORRUPTED);
        }
    }

    @Test
    void aTruncatedDataFileIsDamage() throws IOException {
        Path data = closedDatabase().resolve("data");
        Files.write(data, Arrays.copyOf(Files.readAllBytes(data), 3 * 4096));
        assertThat(refusal(data.getParent(), "XX001").detail())
                .isEqualTo("The file ends inside the page.");
    }

    @Test
    void aTornTailOfTheLogIsANormalRecovery() throws IOException {
        Path log = killedDatabase().resolve("log-1");
        Files.write(
                log,
                Arrays.copyOf(
                        Files.readAllBytes(log), DatabaseCopies.offsetOf("second value", log)));
        try (SqlDatabase database = SqlDatabase.open(log.getParent(), Sql.MEMORY)) {
            assertThat(Sql.on(database).rows("SELECT note FROM t")).containsExactly("first value");
        }
    }

    @Test
    void damageBeforeALaterCommitIsAnError() throws IOException {
        Path log = killedDatabase().resolve("log-1");
        DatabaseCopies.flipBit(log, DatabaseCopies.offsetOf("first value", log));
        assertThat(refusal(log.getParent(), "XX001"))
                .hasMessageMatching("damaged log frame in \".*log-1\" at offset \\d+");
    }

    @Test
    void damageToTheLastCommitIsAnErrorOnceItIsSealed() throws IOException, InterruptedException {
        Path directory = temporary.resolve("open");
        Path log = temporary.resolve("killed/log-1");
        try (SqlDatabase database = filled(directory)) {
            // A seal is a frame without a payload, whose last field is its own offset.
            for (ByteBuffer bytes = null;
                    bytes == null || bytes.getLong(bytes.limit() - 8) != bytes.limit() - 16;
                    Thread.sleep(20)) {
                bytes = DatabaseCopies.read(directory).get("log-1").order(ByteOrder.LITTLE_ENDIAN);
            }
            DatabaseCopies.copy(directory, log.getParent());
        }
        DatabaseCopies.flipBit(log, DatabaseCopies.offsetOf("second value", log));
        assertThat(refusal(log.getParent(), "XX001")).hasMessageStartingWith("damaged log frame");
    }

    @Test
    void theZerosAfterTheFramesAreNoDamageButZerosAmongThemAre() throws IOException {
        Path log = temporary.resolve("killed/log-1");
        try (SqlDatabase database = filled(temporary.resolve("open"))) {
            for (int id = 3; id <= 20; id++) {
                Sql.on(database).run("INSERT INTO t VALUES ($1, 'value ' || $1)", id);
            }
            DatabaseCopies.copy(temporary.resolve("open"), log.getParent());
        }
        byte[] bytes = Files.readAllBytes(log);
        assertThat(bytes).endsWith(new byte[512]);
        try (SqlDatabase database =
                SqlDatabase.open(
                        DatabaseCopies.copy(log.getParent(), temporary.resolve("whole")),
                        Sql.MEMORY)) {
            assertThat(database.verify()).isEqualTo(new Verification(1, 20, List.of()));
        }
        Arrays.fill(
                bytes,
                DatabaseCopies.offsetOf("value 14", log),
                DatabaseCopies.offsetOf("value 18", log),
                (byte) 0);
        Files.write(log, bytes);
        assertThat(refusal(log.getParent(), "XX001")).hasMessageStartingWith("damaged log frame");
    }

    @Test
    void aMissingLogIsAnError() throws IOException {
        Path directory = killedDatabase();
        Files.delete(directory.resolve("log-1"));
        assertThat(refusal(directory, "XX001"))
                .hasMessageStartingWith("the log file \"log-1\" is missing");
    }

    @Test
    void aDamagedHeaderIsNamed() throws IOException {
        Path directory = killedDatabase();
        DatabaseCopies.flipBit(directory.resolve("log-1"), 9);
        assertThat(refusal(directory, "XX001")).hasMessageStartingWith("damaged log header");
        DatabaseCopies.flipBit(directory.resolve("data"), 9);
        assertThat(refusal(directory, "XX001")).hasMessageStartingWith("damaged header");
    }

    @Test
    void oneWholeRootIsEnoughAndNoneIsAnError() throws IOException {
        Path directory = closedDatabase();
        for (int offset : new int[] {4096, 8192}) {
            DatabaseCopies.flipBit(directory.resolve("data"), offset);
            try (SqlDatabase database = SqlDatabase.open(directory, Sql.MEMORY)) {
                assertThat(database.verify()).isEqualTo(new Verification(1, 2, List.of()));
            }
        }
        DatabaseCopies.flipBit(directory.resolve("data"), 4096);
        DatabaseCopies.flipBit(directory.resolve("data"), 8192);
        assertThat(refusal(directory, "XX001")).hasMessageStartingWith("damaged root");
    }

    @Test
    void aNewerFormatIsRefused() throws IOException {
        Path data = closedDatabase().resolve("data");
        byte[] bytes = Files.readAllBytes(data);
        bytes[8] = 3;
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, 12);
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(12, (int) crc.getValue());
        Files.write(data, bytes);
        assertThat(refusal(data.getParent(), "0A000"))
                .hasMessageEndingWith(
                        "has format version 3, and this Holdfast reads up to version 2");
    }

    @Test
    void aDirectoryThatHoldsSomethingElseIsRefused() throws IOException {
        for (String name : List.of("notes.txt", "data")) {
            Files.writeString(temporary.resolve(name), "not a database");
            assertThat(refusal(temporary, "3D000"))
                    .hasMessageEndingWith("is not a Holdfast database");
        }
    }

    @Test
    void aDirectoryWithAFolderNamedDataIsRefused() throws IOException {
        Files.createDirectory(temporary.resolve("data"));
        assertThat(
                        catchThrowableOfType(
                                SqlException.class, () -> SqlDatabase.open(temporary, Sql.MEMORY)))
                .hasMessageEndingWith("is not a Holdfast database");
    }

    @Test
    void anOpenDatabaseIsRefusedAndGoesOn() {
        try (SqlDatabase database = filled(temporary)) {
            assertThat(
                            catchThrowableOfType(
                                    SqlException.class,
                                    () -> SqlDatabase.open(temporary.resolve("."), Sql.MEMORY)))
                    .hasMessageEndingWith("is in use by this process");
            assertThat(Sql.on(database).run("INSERT INTO t VALUES (3, 'third')").count())
                    .isEqualTo(1);
        }
    }

    /**
     * Had it opened the file to try the lock, closing that would have dropped the lock of the
     * first.
     */
    @Test
    void aSecondCopyOfTheEngineInOneJvmKnowsThatADatabaseIsOpen()
            throws IOException, ReflectiveOperationException {
        List<URL> classPath = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            classPath.add(Path.of(entry).toUri().toURL());
        }
        try (SqlDatabase first = filled(temporary);
                URLClassLoader loader =
                        new URLClassLoader(
                                classPath.toArray(URL[]::new),
                                ClassLoader.getPlatformClassLoader())) {
            Method open =
                    loader.loadClass(SqlDatabase.class.getName())
                            .getMethod("open", Path.class, long.class);
            assertThatThrownBy(() -> open.invoke(null, temporary, Sql.MEMORY))
                    .cause()
                    .hasMessageEndingWith("is in use by this process");
        }
    }

    /** The error of opening a directory, which must leave it untouched. */
    private static SqlException refusal(Path directory, String state) {
        Map<String, ByteBuffer> before = DatabaseCopies.read(directory);
        SqlException error =
                catchThrowableOfType(
                        SqlException.class, () -> SqlDatabase.open(directory, Sql.MEMORY).close());
        assertThat(error).isNotNull();
        assertThat(error.state().code()).as("%s", error).isEqualTo(state);
        assertThat(DatabaseCopies.read(directory)).isEqualTo(before);
        return error;
    }

    /**
     * Leaves a table t that recovery cannot mend, and returns the offset of its damage. The delete
     * does not read the key, so it commits, and its purge and its replay then meet the damage.
     */
    private static int makeUnrecoverableTable(Path directory) throws IOException {
        try (SqlDatabase database = SqlDatabase.open(directory, Sql.MEMORY)) {
            Sql.on(database)
                    .run(
                            "CREATE TABLE t (k text PRIMARY KEY, v int); INSERT INTO t VALUES ('first key', 1), ('b', 2); CREATE TABLE other (n int)");
        }
        Path data = directory.resolve("data");
        int offset = DatabaseCopies.offsetOf("first key", data);
        DatabaseCopies.flipBit(data, offset);
        try (SqlDatabase database = SqlDatabase.open(directory, Sql.MEMORY)) {
            Sql.on(database).run("DELETE FROM t WHERE v = 1");
        }
        return offset;
    }

    private Path closedDatabase() {
        filled(temporary.resolve("closed")).close();
        return temporary.resolve("closed");
    }

    private static long logBytes(Path directory) {
        return Arrays.stream(
                        directory.toFile().listFiles((folder, name) -> name.startsWith("log-")))
                .mapToLong(File::length)
                .sum();
    }

    private Path killedDatabase() throws IOException {
        try (SqlDatabase database = filled(temporary.resolve("open"))) {
            return DatabaseCopies.copy(temporary.resolve("open"), temporary.resolve("killed"));
        }
    }

    private static SqlDatabase filled(Path directory) {
        SqlDatabase database = SqlDatabase.open(directory, Sql.MEMORY);
        Sql sql = Sql.on(database);
        sql.run("CREATE TABLE t (id int PRIMARY KEY, note text)");
        sql.run("INSERT INTO t VALUES (1, 'first value')");
        sql.run("INSERT INTO t VALUES (2, 'second value')");
        return database;
    }
}
