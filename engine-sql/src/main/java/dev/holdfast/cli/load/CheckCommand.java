package dev.holdfast.cli.load;

import dev.holdfast.cli.command.MemoryOption;
import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.sql.load.CheckEngine;
import dev.holdfast.sql.load.DeliveryCheck;
import dev.holdfast.sql.load.LoadRun;
import dev.holdfast.sql.report.Tolerance;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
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
            "Exit code: 0 if every row is good or tolerated, 1 if not, 2 if it could not run.",
            "",
            "Example:",
            "  holdfast check schema.sql exports/ orders=march.csv"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public class CheckCommand extends LoadingCommand {

    @CommandLine.Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "SCHEMA.sql",
            description =
                    "The script that creates the tables, a folder of migrations, or a datapackage.json or .yaml.")
    private @Nullable String first;

    @CommandLine.Option(
            names = "--schema",
            paramLabel = "SCHEMA",
            order = 5,
            description = "In place of SCHEMA.sql. May be repeated; they run in order.")
    private List<String> schemas = new ArrayList<>();

    @CommandLine.Parameters(
            index = "1..*",
            arity = "0..*",
            paramLabel = "FILE_OR_DIRECTORY",
            description =
                    "Files, folders, globs or ZIP archives. A file goes to the table that is named like it or its folder. TABLE=FILE names another; TABLE=- reads standard input.")
    private List<String> arguments = new ArrayList<>();

    @CommandLine.Option(
            names = "--rejects",
            paramLabel = "FOLDER",
            order = 1,
            description = "Write each table's bad rows to a file here, to be mended.")
    private @Nullable Path rejects;

    @CommandLine.Option(
            names = "--warn",
            paramLabel = "RULE",
            order = 2,
            description = "Report a rule without failing. RULE may have * and ?.")
    private List<String> warned = new ArrayList<>();

    @CommandLine.Option(
            names = "--tolerate",
            paramLabel = "RULE=N",
            order = 3,
            description = "Fail a rule only beyond N rows, or N%% of its table.")
    private List<String> tolerated = new ArrayList<>();

    @CommandLine.Mixin private MemoryOption memory;

    @Override
    List<Tolerance> tolerances() {
        List<Tolerance> all = new ArrayList<>();
        for (String rule : warned) {
            all.add(new Tolerance(rule, null));
        }
        for (String text : tolerated) {
            int equals = text.lastIndexOf('=');
            if (equals < 1) {
                throw wrongCall("--tolerate takes RULE=N or RULE=N%, not \"" + text + "\"");
            }
            all.add(
                    new Tolerance(
                            text.substring(0, equals),
                            limit("--tolerate", text.substring(equals + 1))));
        }
        return all;
    }

    @Override
    int run(LoadRun run) throws IOException {
        if (first != null) {
            (schemas.isEmpty() ? schemas : arguments).add(0, first);
        }
        if (schemas.isEmpty()) {
            throw wrongCall("Missing required parameters: 'SCHEMA.sql', 'FILE_OR_DIRECTORY'");
        }

        long budget = memory.bytes();
        return DeliveryCheck.run(schemas, arguments, budget, rejects, engine(budget), run)
                ? OK
                : FAILED;
    }

    /** {@code budget} is that of {@code --memory}. */
    protected CheckEngine engine(long budget) {
        return CheckEngine.LOCAL;
    }
}
