package dev.holdfast.cli.load;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.cli.command.DatabaseArgument;
import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.cli.load.TableFiles.TableFile;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** {@code holdfast load}. */
@CommandLine.Command(
        name = "load",
        customSynopsis = "holdfast load DB TABLE FILE [--rejects OUT.csv] [OPTIONS]",
        description = {
            "Load a file into a table, all or nothing, and report every violation.",
            "The form of the file is worked out; the options override it."
        },
        exitCodeOnExecutionException = Subcommand.WRONG_CALL,
        footer = {
            "",
            "Exit code: 0 if it committed, 1 if bad rows stopped it, 2 if it could not run.",
            "",
            "Example:",
            "  holdfast load shop orders orders.csv --rejects bad.csv"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public final class LoadCommand extends LoadingCommand {
    @CommandLine.Mixin private DatabaseArgument database;

    @CommandLine.Parameters(
            index = "1",
            paramLabel = "TABLE",
            description = "The table that takes the rows.")
    private String table;

    @CommandLine.Parameters(
            index = "2",
            paramLabel = "FILE",
            description = "CSV, TSV or Arrow, plain or gzipped; - is standard input.")
    private String file;

    @CommandLine.Option(
            names = "--rejects",
            paramLabel = "OUT.csv",
            order = 1,
            description = "Commit the good rows, and write the bad ones here.")
    private @Nullable Path rejectsPath;

    @CommandLine.Option(
            names = "--reject-limit",
            paramLabel = "N",
            order = 2,
            description = "With --rejects, commit nothing if more than N rows are bad.")
    private @Nullable Long limit;

    @Override
    int run(
            FormFlags flags,
            LoadReport report,
            TemporaryFiles temporary,
            InterruptHandler interrupts)
            throws IOException {
        if (limit != null && (limit < 0 || rejectsPath == null)) {
            throw wrongCall(
                    limit < 0
                            ? "--reject-limit cannot be negative"
                            : "--reject-limit needs --rejects");
        }
        database.existingDirectory();
        Path path = temporary.rereadable(file);
        if (rejectsPath != null
                && Files.exists(rejectsPath)
                && Files.isSameFile(rejectsPath, path)) {
            throw wrongCall("--rejects names the file that is being loaded");
        }
        try (SqlDatabase opened = database.openExisting();
                SqlSession session = opened.connect();
                RejectsOutput rejects =
                        rejectsPath == null ? null : new RejectsOutput(rejectsPath)) {
            interrupts.watch(session);
            TableDef target = new TableFiles(session.catalog()).table(table);
            List<TableFile> files = List.of(new TableFile(target, file, path));
            FileLoad load = new FileLoad(files, report, rejects, console(), interrupts);
            load.run(session, flags);
            if (rejects != null) {
                rejects.publish();
            }
            boolean commits =
                    load.rejected()
                            <= (rejects == null
                                    ? 0
                                    : Objects.requireNonNullElse(limit, Long.MAX_VALUE));
            if (commits) {
                interrupts.beginCommit();
                FileLoad.execute(session, new TransactionSyntax.Commit(false));
            }
            report.finish(outcome(load, commits));
            return commits ? OK : FAILED;
        }
    }

    private String outcome(FileLoad load, boolean committed) {
        String bad = LoadReport.rows(load.rejected());
        if (committed) {
            return "Loaded "
                    + LoadReport.rows(load.accepted())
                    + (load.rejected() == 0
                            ? "."
                            : ", and wrote " + bad + " to " + rejectsPath + ".");
        }
        String refusal =
                "Nothing was loaded: " + bad + (load.rejected() == 1 ? " is bad" : " are bad");
        return rejectsPath == null
                ? refusal + ". With --rejects OUT.csv the good rows are loaded."
                : refusal
                        + ", which is more than --reject-limit "
                        + limit
                        + ". See "
                        + rejectsPath
                        + ".";
    }
}
