package dev.holdfast.cli.load;

import dev.holdfast.cli.command.MemoryOption;
import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.sql.load.DeliveryCheck;
import dev.holdfast.sql.load.LoadRun;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine;

/** {@code holdfast check}. */
@CommandLine.Command(
        name = "check",
        customSynopsis = "holdfast check SCHEMA.sql FILE_OR_DIRECTORY... [OPTIONS]",
        description = {
            "Check data files against a schema, list the bad rows, and keep nothing.",
            "The form of each file is worked out; the options override it."
        },
        exitCodeOnExecutionException = Subcommand.WRONG_CALL,
        footer = {
            "",
            "Exit code: 0 if every row is good, 1 if not, 2 if it could not run.",
            "",
            "Example:",
            "  holdfast check schema.sql exports/ orders=march.csv"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public final class CheckCommand extends LoadingCommand {

    @CommandLine.Parameters(
            index = "0",
            paramLabel = "SCHEMA.sql",
            description = "The script that creates the tables.")
    private String schema;

    @CommandLine.Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "FILE_OR_DIRECTORY",
            description =
                    "Files, folders, globs or ZIP archives. A file goes to the table that is named like it or its folder. TABLE=FILE names another; TABLE=- reads standard input.")
    private List<String> arguments;

    @CommandLine.Mixin private MemoryOption memory;

    @Override
    int run(LoadRun run) throws IOException {
        return DeliveryCheck.run(schema, arguments, memory.bytes(), run) ? OK : FAILED;
    }
}
