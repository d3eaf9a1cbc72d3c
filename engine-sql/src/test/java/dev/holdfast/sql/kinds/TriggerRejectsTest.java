package dev.holdfast.sql.kinds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.Database;
import dev.holdfast.Holdfast;
import dev.holdfast.HoldfastException;
import dev.holdfast.QueryResult;
import dev.holdfast.Session;
import dev.holdfast.testing.LeakCheck;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Constraint triggers in a load that rejects rows. */
@ExtendWith(LeakCheck.class)
class TriggerRejectsTest {
    private final Database database = Holdfast.inMemory();
    private final Session session = database.session();

    @TempDir Path directory;

    @BeforeEach
    void createTables() {
        session.execute(
                "CREATE TABLE entry (id int PRIMARY KEY, transfer int, cents int CHECK (cents <> 13), undoes int); CREATE TABLE seen (rows int)");
    }

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void ledgerLosesEveryEntryOfAnUnbalancedTransfer() throws IOException {
        refuseThoseIn(
                "SELECT id FROM entry WHERE transfer IN (SELECT transfer FROM entry GROUP BY 1 HAVING sum(cents) <> 0)");
        // Line 6 loses its key to line 3 until that is refused. Line 8 breaks the check, which
        // unbalances line 7.
        load(
                "",
                List.of(
                        "1,1,5,",
                        "2,1,-5,",
                        "3,2,7,",
                        "4,2,-6,",
                        "5,3,0,",
                        "3,3,0,",
                        "7,4,-13,",
                        "8,4,13,"));

        assertThat(texts("SELECT id || ':' || transfer FROM entry ORDER BY id"))
                .containsExactly("1:1", "2:1", "3:3", "5:3");
        assertThat(texts("SELECT line || ' ' || constraint_name FROM bad ORDER BY line, 1"))
                .containsExactly(
                        "3 entry_pkey", "3 rule", "4 rule", "7 rule", "8 entry_cents_check");
        assertThat(texts("SELECT rows FROM seen"))
                .as("what the undone attempt wrote is gone")
                .containsExactly("4");
    }

    @Test
    void childrenOfRefusedRowsAreRejectedInALongInput() throws IOException {
        session.execute("ALTER TABLE entry ADD FOREIGN KEY (undoes) REFERENCES entry");
        refuseThoseIn("SELECT id FROM entry WHERE id % 10000 = 0");
        load(
                "",
                IntStream.rangeClosed(1, 30_000)
                        .mapToObj(id -> id + ",1,0," + (id % 10_000 == 1 ? id + 9_999 : ""))
                        .toList());

        assertThat(texts("SELECT fields[1] || ' ' || sqlstate FROM bad ORDER BY line"))
                .containsExactly(
                        "1 23503",
                        "10000 23000",
                        "10001 23503",
                        "20000 23000",
                        "20001 23503",
                        "30000 23000");
        assertThat(texts("SELECT count(*) FROM entry")).containsExactly("29994");
    }

    @Test
    void refusalsCountTowardsTheLimitAndAttemptsAreBounded() {
        refuseThoseIn("SELECT min(id) FROM entry");
        List<String> lines = IntStream.rangeClosed(1, 40).mapToObj(id -> id + ",1,0,").toList();

        assertThat(
                        catchThrowableOfType(
                                HoldfastException.class, () -> load(", REJECT_LIMIT 2", lines)))
                .hasMessageContaining("REJECT_LIMIT");
        assertThat(catchThrowableOfType(HoldfastException.class, () -> load("", lines)).sqlState())
                .isEqualTo("54001");
        assertThat(texts("SELECT id FROM entry")).isEmpty();
    }

    private void refuseThoseIn(String query) {
        database.registerTrigger(
                "judge",
                (same, oldRows, newRows) -> {
                    same.execute("INSERT INTO seen VALUES ($1)", newRows.getRowCount());
                    Set<String> bad = Set.copyOf(texts(same, query));
                    Map<Integer, String> refused = new HashMap<>();
                    for (int row = 0; row < newRows.getRowCount(); row++) {
                        if (bad.contains(newRows.getVector("id").getObject(row).toString())) {
                            refused.put(row, "no");
                        }
                    }
                    return refused;
                });
        session.execute(
                "CREATE CONSTRAINT TRIGGER rule AFTER INSERT ON entry INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION judge()");
    }

    private void load(String options, List<String> lines) throws IOException {
        Path file = Files.write(directory.resolve("entry.csv"), lines);
        session.execute(
                "COPY entry FROM '"
                        + file
                        + "' (FORMAT csv, ON_ERROR reject, REJECT_TABLE bad"
                        + options
                        + ")");
    }

    private List<String> texts(String query) {
        return texts(session, query);
    }

    private static List<String> texts(Session on, String query) {
        List<String> texts = new ArrayList<>();
        try (QueryResult result = on.query(query)) {
            while (result.loadNextBatch()) {
                for (int row = 0; row < result.getVectorSchemaRoot().getRowCount(); row++) {
                    texts.add(result.getVectorSchemaRoot().getVector(0).getObject(row).toString());
                }
            }
        }
        return texts;
    }
}
