package dev.holdfast.cli;

import dev.holdfast.cli.command.DatabaseArgument;
import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.cli.print.OutputFormat;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.script.ScriptReader;
import dev.holdfast.sql.script.ScriptRunner;
import dev.holdfast.sql.script.ScriptStatement;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** {@code holdfast sql}. */
@CommandLine.Command(
        name = "sql",
        customSynopsis = "holdfast sql DB [-f FILE]... [-c SQL]... [OPTIONS]",
        description = {
            "Run SQL from files, from arguments, from standard input or in a shell.",
            "DB is created if it is absent. With :memory: as DB, nothing is kept."
        },
        footer = {
            "",
            "Exit code: 0, 1 for an SQL error or a violation, 2 for a wrong call.",
            "",
            "Example:",
            "  holdfast sql shop -f schema.sql -c 'SELECT * FROM orders' --format csv"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class SqlCommand extends Subcommand {
    private static final String STANDARD_INPUT = "-";

    /** One -f or one -c. As a repeated group they keep their order. */
    static final class Input {
        @CommandLine.Option(
                names = {"-f", "--file"},
                paramLabel = "FILE",
                required = true,
                order = 1,
                description = "Run a script; - is standard input.")
        @Nullable Path file;

        @CommandLine.Option(
                names = {"-c", "--command"},
                paramLabel = "SQL",
                required = true,
                order = 2,
                description = "Run these statements. -f and -c run in the order given.")
        @Nullable String sql;
    }

    @CommandLine.Mixin private DatabaseArgument database;

    @CommandLine.ArgGroup(multiplicity = "0..*")
    private List<Input> inputs = new ArrayList<>();

    @CommandLine.Option(
            names = "--format",
            paramLabel = "FORMAT",
            order = 3,
            description = "table (the default), csv or json.")
    private OutputFormat format = OutputFormat.TABLE;

    @CommandLine.Option(
            names = "--raw",
            order = 4,
            description = "In CSV, put no ' before text that a spreadsheet would run as a formula.")
    private boolean raw;

    @CommandLine.Option(
            names = "--keep-going",
            order = 5,
            description = "Go on after errors, and end with a summary of what failed.")
    private boolean keepGoing;

    @Override
    protected int call() throws IOException {
        inputs.forEach(this::requireReadable);
        try (SqlDatabase opened = database.open();
                SqlSession session = opened.connect()) {

            int code =
                    inputs.isEmpty() && console().isTerminal()
                            ? runShell(session)
                            : runScripts(session);
            if (session.isInTransaction()) {
                console().tell("NOTICE: the open transaction was rolled back");
            }
            return code;
        }
    }

    private int runShell(SqlSession session) throws IOException {
        String named = System.getenv("HOLDFAST_HISTORY");
        Path history =
                named != null
                        ? Path.of(named)
                        : Path.of(System.getProperty("user.home"), ".holdfast_history");
        try (Terminal terminal =
                TerminalBuilder.builder()
                        .system(true)
                        .dumb(true)
                        .ffm(false)
                        .graphemeCluster(false)
                        .encoding(StandardCharsets.UTF_8)
                        .build()) {
            new Shell(new ScriptOutput(console(), session, format, raw, (statement, e) -> false))
                    .run(terminal, history);
        }
        return OK;
    }

    private int runScripts(SqlSession session) {
        FailureSummary failures = new FailureSummary();
        BiPredicate<ScriptStatement, SqlException> goesOn =
                (statement, error) -> {
                    failures.add(statement, error);
                    return keepGoing;
                };
        ScriptRunner runner =
                new ScriptRunner(
                        session, new ScriptOutput(console(), session, format, raw, goesOn));
        for (Input input : inputs.isEmpty() ? List.of(new Input()) : inputs) {
            if (!runner.run(open(input))) {
                return FAILED;
            }
        }
        if (keepGoing) {
            failures.print(console(), runner.statementCount());
        }
        return failures.isEmpty() ? OK : FAILED;
    }

    private ScriptReader open(Input input) {
        if (input.sql != null) {
            List<Input> commands = inputs.stream().filter(other -> other.sql != null).toList();
            return ScriptReader.of("<command " + (commands.indexOf(input) + 1) + ">", input.sql);
        }
        return input.file == null || input.file.toString().equals(STANDARD_INPUT)
                ? ScriptReader.of("<stdin>", console().stdin())
                : ScriptReader.open(input.file);
    }

    /** A misspelt file is found before anything has been created or changed. */
    private void requireReadable(Input input) {
        Path file = input.file;
        if (file != null
                && !file.toString().equals(STANDARD_INPUT)
                && (Files.isDirectory(file) || !Files.isReadable(file))) {
            throw wrongCall(
                    "cannot read \""
                            + file
                            + "\": "
                            + (Files.isDirectory(file)
                                    ? "it is a directory"
                                    : Files.exists(file) ? "permission denied" : "no such file"));
        }
    }
}
