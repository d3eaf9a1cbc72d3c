package dev.holdfast.cli;

import dev.holdfast.cli.command.DatabaseArgument;
import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.sql.dump.Dump;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import picocli.CommandLine;

/** {@code holdfast dump}. */
@CommandLine.Command(
        name = "dump",
        description = "Write SQL that rebuilds the database, here or in PostgreSQL.",
        footer = {"", "Example:", "  holdfast dump shop > shop.sql"})
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class DumpCommand extends Subcommand {
    @CommandLine.Mixin private DatabaseArgument database;

    @CommandLine.Option(
            names = "--schema-only",
            description = "Leave out the rows and the values of sequences.")
    private boolean schemaOnly;

    @Override
    protected int call() {
        try (SqlDatabase opened = database.openExisting();
                SqlSession session = opened.connect()) {
            session.execute(binding -> new Dump(console().stdout(), schemaOnly));
        }
        return OK;
    }
}
