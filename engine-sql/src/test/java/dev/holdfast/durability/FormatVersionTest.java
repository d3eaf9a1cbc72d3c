package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.file.FileHeader;
import dev.holdfast.core.file.StoreFile;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.sql.dump.Dump;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each script in {@code format-2/scripts} stores something that version 1 lacks, and commits it in
 * its last statement at the latest.
 */
class FormatVersionTest {
    private static final String OLD =
            "CREATE TABLE before (id int PRIMARY KEY CHECK (abs(id) < 9)); INSERT INTO before VALUES (1)";

    static List<Path> scripts() throws IOException, URISyntaxException {
        try (Stream<Path> files = Files.list(resource("/format-2/scripts"))) {
            return files.sorted().toList();
        }
    }

    @Test
    void allThatVersion1CanStoreLeavesADatabaseAtVersion1() throws Exception {
        SimulatedDisk disk = new SimulatedDisk();
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            Sql.on(database).run(Files.readString(resource("/format-1/script.sql")));
        }
        assertThat(versionOn(disk)).isEqualTo(1);
    }

    @ParameterizedTest
    @MethodSource("scripts")
    void whatVersion1LacksRaisesTheVersionAndIsThereAfterOpening(Path script) throws IOException {
        SimulatedDisk disk = new SimulatedDisk();
        String dump;
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            Sql.on(database).run(Files.readString(script));
            dump = dump(database);
        }
        assertThat(versionOn(disk)).isEqualTo(2);
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            assertThat(dump(database)).isEqualTo(dump);
            assertThat(database.verify().problems()).isEmpty();
        }
    }

    @Test
    void whatIsRolledBackRaisesNothing() throws Exception {
        SimulatedDisk disk = new SimulatedDisk();
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            Sql.on(database)
                    .run("BEGIN; SAVEPOINT s; " + newer() + "; ROLLBACK TO s; " + OLD + "; COMMIT");
        }
        assertThat(versionOn(disk)).isEqualTo(1);
    }

    @Test
    void aBackupHasItsDatabasesVersion() throws Exception {
        SimulatedDisk copy = new SimulatedDisk();
        try (SqlDatabase database = new SimulatedDisk().openDatabase(Sql.MEMORY)) {
            Sql.on(database).run(newer());
            database.engine().store().backup(() -> copy, new Interrupts());
        }
        assertThat(versionOn(copy)).isEqualTo(2);
    }

    @Test
    void aPowerCutWhileTheVersionIsRaisedLeavesNothingNewUnderTheOldVersion() throws Exception {
        SimulatedDisk disk = new SimulatedDisk();
        int start;
        int end;
        String before;
        String after;
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            Sql.on(database).run(OLD);
            before = dump(database);
            start = disk.position();
            Sql.on(database).run("BEGIN; " + newer() + "; COMMIT");
            end = disk.position();
            after = dump(database);
        }
        for (int cut = start; cut <= end; cut++) {
            for (int seed = 0; seed < 20; seed++) {
                SimulatedDisk left =
                        PowerCut.after(disk.history().subList(0, cut), PowerCut.Loss.RANDOM, seed);
                boolean looksOld = versionOn(left) == 1;
                try (SqlDatabase database = left.openDatabase(Sql.MEMORY)) {
                    assertThat(dump(database))
                            .isIn(
                                    cut == end
                                            ? List.of(after)
                                            : looksOld ? List.of(before) : List.of(before, after));
                    assertThat(database.verify().problems()).isEmpty();
                }
            }
        }
    }

    private static String newer() throws IOException, URISyntaxException {
        return Files.readString(resource("/format-2/scripts/functions.sql"));
    }

    private static int versionOn(SimulatedDisk disk) throws IOException {
        try (StoreFile data = disk.open("data")) {
            return FileHeader.DATA.versionOf(data);
        }
    }

    private static String dump(SqlDatabase database) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        database.connect().execute(binding -> new Dump(out, false));
        return out.toString(StandardCharsets.UTF_8);
    }

    private static Path resource(String name) throws URISyntaxException {
        return Path.of(FormatVersionTest.class.getResource(name).toURI());
    }
}
