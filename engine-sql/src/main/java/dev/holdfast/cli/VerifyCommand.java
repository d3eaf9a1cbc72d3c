package dev.holdfast.cli;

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
    public Integer call() {
        try (SqlDatabase opened = database.openExisting()) {
            Verification found = opened.verify();
            found.problems().forEach(console()::error);
            boolean sound = found.problems().isEmpty();
            console()
                    .println(
                            (sound ? "OK" : "FAILED")
                                    + ": "
                                    + counted(found.tables(), "table")
                                    + ", "
                                    + counted(found.rows(), "row")
                                    + ", "
                                    + counted(found.problems().size(), "problem"));
            return sound ? OK : FAILED;
        }
    }

    private static String counted(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }
}
