package dev.holdfast.cli;

import dev.holdfast.cli.command.DatabaseArgument;
import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.sql.session.SqlDatabase;
import java.nio.file.Path;
import picocli.CommandLine;

/** {@code holdfast backup}. */
@CommandLine.Command(
        name = "backup",
        description = {
            "Write a consistent copy of a database.",
            "The copy is a database of its own: to restore it, open it."
        },
        footer = {"", "Example:", "  holdfast backup shop backups/monday"})
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class BackupCommand extends Subcommand {
    @CommandLine.Mixin private DatabaseArgument database;

    @CommandLine.Parameters(
            index = "1",
            paramLabel = "TARGET",
            description = "A directory that is empty or does not exist yet.")
    private Path target;

    @Override
    protected int call() {
        if (target.toString().isEmpty()) {
            throw wrongCall("TARGET is empty; give a directory");
        }
        try (SqlDatabase opened = database.openExisting()) {
            opened.backup(target);
        }
        console().println("Wrote a backup to " + target);
        return OK;
    }
}
