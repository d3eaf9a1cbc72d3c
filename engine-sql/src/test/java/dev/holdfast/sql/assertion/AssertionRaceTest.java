package dev.holdfast.sql.assertion;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Writers race to take the last doctor off a shift, or to put one too many on it, while a reader
 * looks for a state in which they have.
 */
class AssertionRaceTest {
    private static final int WRITERS = 4;
    private static final int ROUNDS = Boolean.getBoolean("holdfast.long") ? 5000 : 150;
    private static final String BROKEN =
            "SELECT shift FROM doctor GROUP BY %s HAVING count(*) FILTER (WHERE on_call) NOT BETWEEN 1 AND 2";

    @ParameterizedTest
    @CsvSource({
        "READ COMMITTED, shift, ''",
        "REPEATABLE READ, shift, INITIALLY DEFERRED",
        "SERIALIZABLE, shift, ''",
        "READ COMMITTED, shift + 0, INITIALLY DEFERRED",
        "REPEATABLE READ, shift + 0, ''"
    })
    void noSnapshotEverSeesItBroken(String isolation, String group, String timing)
            throws Exception {
        String broken = BROKEN.replace("shift", group).formatted(group);
        ExecutorService threads = Executors.newFixedThreadPool(WRITERS);
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY)) {
            Sql reader = Sql.on(database);
            reader.run(
                    "CREATE TABLE doctor (id int PRIMARY KEY, shift int NOT NULL, on_call boolean); INSERT INTO doctor SELECT n, n % 2, n < 4 FROM generate_series(0, 7) n");
            reader.run("CREATE ASSERTION staffed CHECK (NOT EXISTS (" + broken + ")) " + timing);
            List<Future<Set<String>>> writers =
                    IntStream.range(0, WRITERS)
                            .mapToObj(
                                    seed ->
                                            threads.submit(
                                                    () ->
                                                            write(
                                                                    Sql.on(database),
                                                                    isolation,
                                                                    new Random(seed))))
                            .toList();
            while (!writers.stream().allMatch(Future::isDone)) {
                assertThat(reader.rows(broken)).isEmpty();
            }
            Set<String> outcomes = new HashSet<>();
            for (Future<Set<String>> writer : writers) {
                outcomes.addAll(writer.get());
            }
            assertThat(outcomes)
                    .contains("committed", "23514")
                    .isSubsetOf("committed", "23514", "40001", "40P01");
            assertThat(database.verify().problems()).isEmpty();
        } finally {
            threads.shutdownNow();
        }
    }

    private static Set<String> write(Sql sql, String isolation, Random random) {
        Set<String> outcomes = new HashSet<>();
        for (int round = 0; round < ROUNDS; round++) {
            try {
                sql.run("BEGIN ISOLATION LEVEL " + isolation);
                sql.run("UPDATE doctor SET on_call = NOT on_call WHERE id = " + random.nextInt(8));
                if (random.nextInt(4) == 0) {
                    sql.run("UPDATE doctor SET shift = 1 - shift WHERE id = " + random.nextInt(8));
                }
                sql.run("COMMIT");
                outcomes.add("committed");
            } catch (SqlException e) {
                outcomes.add(e.state().code());
                sql.run("ROLLBACK");
            }
        }
        return outcomes;
    }
}
