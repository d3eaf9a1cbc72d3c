package dev.holdfast.cli;

import dev.holdfast.cli.command.DatabaseArgument;
import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.cli.print.TerminalText;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.Verification;
import picocli.CommandLine;

/** {@code holdfast verify}. */
@CommandLine.Command(
        name = "verify",
        description =
                "Check every checksum, every index against the rows, and every validated constraint against the data.",
        footer = {
            "",
            "Exit code: 0 if the database is sound, 1 if not, 2 for a wrong call.",
            "",
            "Example:",
            "  holdfast verify shop"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class VerifyCommand extends Subcommand {
    @CommandLine.Mixin private DatabaseArgument database;

    @Override
    protected int call() {
        try (SqlDatabase opened = database.openExisting()) {
            Verification found = opened.verify();
            found.problems().forEach(console()::error);
            boolean sound = found.problems().isEmpty();
            String counts =
                    String.join(
                            ", ",
                            TerminalText.counted(found.tables(), "table"),
                            TerminalText.counted(found.rows(), "row"),
                            TerminalText.counted(found.problems().size(), "problem"));
            console().println((sound ? "OK: " : "FAILED: ") + counts);
            return sound ? OK : FAILED;
        }
    }
}
