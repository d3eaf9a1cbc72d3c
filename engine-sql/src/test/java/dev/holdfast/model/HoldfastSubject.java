package dev.holdfast.model;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Holdfast, on disk. */
final class HoldfastSubject implements Subject {
    private Path directory = newDirectory();
    private SqlDatabase database = SqlDatabase.open(directory, Sql.MEMORY);
    private Sql session = Sql.on(database);

    HoldfastSubject() {
        session.run(ValueKind.PRELUDE);
    }

    @Override
    public Reply execute(String sql) {
        try {
            Sql.Outcome outcome = session.run(sql);
            return new Reply(
                    null,
                    outcome.count(),
                    outcome.rows().stream()
                            .map(
                                    row ->
                                            Arrays.stream(row.split("\\|", -1))
                                                    .map(
                                                            cell ->
                                                                    ValueKind.read(
                                                                            cell.equals("NULL")
                                                                                    ? null
                                                                                    : cell.replace(
                                                                                            "(empty)",
                                                                                            "")))
                                                    .toList())
                            .toList());
        } catch (SqlException e) {
            return new Reply(e.state().code(), 0, List.of());
        } catch (RuntimeException e) {
            throw new AssertionError(sql + " threw " + e, e);
        }
    }

    @Override
    public void undergo(Step.Event event) {
        if (event == Step.Event.VACUUM) {
            session.close();
            session = Sql.on(database);
            session.run("VACUUM");
            return;
        }
        if (event == Step.Event.CRASH) {
            // The files as they are while the database is open, with the log not yet checkpointed.
            Path copy = newDirectory();
            forEachFile(file -> Files.copy(file, copy.resolve(file.getFileName())));
            close();
            directory = copy;
        } else {
            database.close();
        }
        database = SqlDatabase.open(directory, Sql.MEMORY);
        session = Sql.on(database);
    }

    @Override
    public void close() {
        database.close();
        forEachFile(Files::delete);
        directory.toFile().delete();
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
