package dev.holdfast.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Database;
import dev.holdfast.Holdfast;
import dev.holdfast.HoldfastException;
import dev.holdfast.QueryResult;
import dev.holdfast.Session;
import dev.holdfast.Trigger;
import dev.holdfast.testing.Cli;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.arrow.vector.VectorSchemaRoot;

/** Holdfast, on disk and through its public API. */
final class HoldfastSubject implements Subject {
    private final List<Routine> routines = new ArrayList<>();
    private Path directory = newDirectory();
    private Database database;
    private Session session;

    HoldfastSubject() {
        open();
        session.execute(String.join(";", ValueKind.PRELUDE));
    }

    @Override
    public Reply execute(String sql) {
        try {
            if (sql.startsWith("SELECT") || sql.endsWith("RETURNING *")) {
                List<List<Integer>> rows = query(session, sql);
                return new Reply(null, rows.size(), rows);
            }
            return new Reply(null, session.execute(sql), List.of());
        } catch (HoldfastException e) {
            // The API throws where PostgreSQL answers COMMIT with the tag ROLLBACK.
            boolean rolledBack = sql.equals("COMMIT") && e.sqlState().equals("25P02");
            return new Reply(rolledBack ? null : e.sqlState(), 0, List.of());
        } catch (RuntimeException e) {
            throw new AssertionError(sql + " threw " + e, e);
        }
    }

    @Override
    public void define(Routine routine) {
        routines.add(routine);
        database.registerTrigger(routine.name(), callback(routine));
    }

    @Override
    public void undergo(Step.Event event) {
        switch (event) {
            case VACUUM -> {
                session.close();
                session = database.session();
                session.execute("VACUUM");
                return;
            }
            case RESTART -> database.close();
            case CRASH -> moveTo(filesAsTheyAre());
            case RESTORE -> moveTo(restoredFromDump());
        }
        open();
    }

    @Override
    public void close() {
        database.close();
        forEachFile(Files::delete);
        directory.toFile().delete();
    }

    private void open() {
        database = Holdfast.open(directory);
        session = database.session();
        routines.forEach(routine -> database.registerTrigger(routine.name(), callback(routine)));
    }

    private void moveTo(Path other) {
        close();
        directory = other;
    }

    /** The database is open, so its log is not yet checkpointed. */
    private Path filesAsTheyAre() {
        Path copy = newDirectory();
        forEachFile(file -> Files.copy(file, copy.resolve(file.getFileName())));
        return copy;
    }

    private Path restoredFromDump() {
        database.close();
        Path copy = newDirectory();
        String dump = command("dump", directory.toString());
        try {
            Path script = Files.writeString(directory.resolve("dump.sql"), dump);
            command("sql", copy.toString(), "-f", script.toString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        assertThat(command("dump", copy.toString())).isEqualTo(dump);
        command("verify", copy.toString());
        return copy;
    }

    private static String command(String... arguments) {
        Cli call = Cli.run(arguments);
        assertThat(call.code()).as("%s: %s%s", arguments[0], call.out(), call.err()).isZero();
        return call.out();
    }

    private static Trigger callback(Routine routine) {
        return (same, oldRows, newRows) -> {
            Map<Integer, String> refused = new HashMap<>();
            List<List<Integer>> rows = read(routine.subject(oldRows, newRows));
            for (int row = 0; row < rows.size(); row++) {
                List<Term> key = routine.key(rows.get(row));
                if (routine.acts(query(same, routine.countSql(key)).get(0).get(0))) {
                    if (routine.purpose() == Routine.Purpose.REFUSE) {
                        refused.put(row, "there are several");
                    } else {
                        same.execute(routine.repair(key).sql());
                    }
                }
            }
            return refused;
        };
    }

    private static List<List<Integer>> query(Session session, String sql) {
        List<List<Integer>> rows = new ArrayList<>();
        try (QueryResult result = session.query(sql)) {
            while (result.loadNextBatch()) {
                rows.addAll(read(result.getVectorSchemaRoot()));
            }
        }
        return rows;
    }

    private static List<List<Integer>> read(VectorSchemaRoot batch) {
        return IntStream.range(0, batch.getRowCount())
                .mapToObj(
                        row ->
                                batch.getFieldVectors().stream()
                                        .map(vector -> ValueKind.read(vector.getObject(row)))
                                        .toList())
                .toList();
    }

    private interface FileAction {
        void on(Path file) throws IOException;
    }

    private void forEachFile(FileAction action) {
        try (Stream<Path> files = Files.list(directory)) {
            for (Path file : files.toList()) {
                action.on(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path newDirectory() {
        try {
            return Files.createTempDirectory("holdfast-model");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
