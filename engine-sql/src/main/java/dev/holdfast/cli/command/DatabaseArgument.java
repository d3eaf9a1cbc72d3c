package dev.holdfast.cli.command;

import dev.holdfast.sql.session.SqlDatabase;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import picocli.CommandLine;

/** The mixin for a command whose first argument is DB. It brings {@code --memory} with it. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public final class DatabaseArgument {
    private static final String IN_MEMORY = ":memory:";

    @CommandLine.Parameters(
            index = "0",
            paramLabel = "DB",
            description = "The directory of the database.")
    private String name;

    @CommandLine.Mixin private MemoryOption memory;

    @CommandLine.Spec private CommandLine.Model.CommandSpec spec;

    /** Opens the database, and creates it if it is absent. */
    public SqlDatabase open() {
        return name.equals(IN_MEMORY)
                ? SqlDatabase.inMemory(memory.bytes())
                : SqlDatabase.open(directory(), memory.bytes());
    }

    /** The memory budget of a database in memory, and 0 for one on disk. */
    public long budgetInMemory() {
        return name.equals(IN_MEMORY) ? memory.bytes() : 0;
    }

    /** Opens a database that must be there, so that a misspelt name creates nothing. */
    public SqlDatabase openExisting() {
        return SqlDatabase.open(existingDirectory(), memory.bytes());
    }

    public Path existingDirectory() {
        String[] files = directory().toFile().list();
        if (files == null || files.length == 0) {
            throw wrong("there is no database in \"" + name + "\"");
        }
        return directory();
    }

    private Path directory() {
        if (name.isEmpty()) {
            throw wrong("DB is empty; give a directory or " + IN_MEMORY);
        }
        try {
            return Path.of(name);
        } catch (InvalidPathException e) {
            throw wrong("DB is not a path: " + e.getMessage());
        }
    }

    private RuntimeException wrong(String message) {
        return new CommandLine.ParameterException(spec.commandLine(), message);
    }
}
