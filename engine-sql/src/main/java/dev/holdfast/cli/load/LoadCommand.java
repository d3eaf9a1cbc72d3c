package dev.holdfast.cli.load;

import dev.holdfast.cli.command.DatabaseArgument;
import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.exec.load.reject.LoadCounts;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.load.FileLoad;
import dev.holdfast.sql.load.LoadRun;
import dev.holdfast.sql.load.RejectsOutput;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.RowLimit;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Stack;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** {@code holdfast load}. */
@CommandLine.Command(
        name = "load",
        customSynopsis = {
            "holdfast load DB TABLE FILE... [--rejects OUT.csv] [OPTIONS]",
            "       holdfast load DB FOLDER [--rejects OUT_FOLDER] [OPTIONS]"
        },
        description = {
            "Load files into their tables, all or nothing, and report every violation.",
            "The form of each file is worked out; the options override it."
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
            description =
                    "The table that takes the rows, or a folder or archive with many tables' files.")
    private String table;

    @CommandLine.Parameters(
            index = "2..*",
            arity = "0..*",
            paramLabel = "FILE",
            description = "Files, folders or globs; - is standard input.")
    private List<String> files = new ArrayList<>();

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
            description = "With --rejects, commit nothing if more than N rows, or N%%, are bad.")
    private @Nullable String limit;

    @Override
    boolean commits() {
        return true;
    }

    @CommandLine.Option(
            names = "--upsert",
            paramLabel = "CONSTRAINT",
            arity = "0..1",
            order = 3,
            preprocessor = AttachedValueOnly.class,
            description =
                    "Update the rows whose primary key exists, or whose value of CONSTRAINT does, and insert the others.")
    private List<String> upsert = new ArrayList<>();

    @CommandLine.Option(
            names = "--dry-run",
            order = 4,
            description = "Give the report and the exit code, and change nothing in the database.")
    private boolean dryRun;

    /** Keeps a bare {@code --upsert} from taking the next argument. Its value is then empty. */
    static final class AttachedValueOnly implements CommandLine.IParameterPreprocessor {
        @Override
        @SuppressWarnings("JdkObsolete") // picocli's signature.
        public boolean preprocess(
                Stack<String> arguments,
                CommandLine.Model.CommandSpec command,
                CommandLine.Model.ArgSpec option,
                Map<String, Object> info) {
            if (" ".equals(info.get("separator"))) {
                arguments.push("");
            }
            return false;
        }
    }

    @Override
    int run(LoadRun run) throws IOException {
        RowLimit most = limit == null ? null : limit("--reject-limit", limit);
        if (most != null && rejectsPath == null) {
            throw wrongCall("--reject-limit needs --rejects");
        }
        database.existingDirectory();
        // Standard input is taken first, since the program that writes it may have the database
        // open.
        files.forEach(file -> run.delivery().add(table, file));
        try (SqlDatabase opened = database.openExisting();
                SqlSession session = opened.connect();
                RejectsOutput rejects = rejectsPath == null ? null : new RejectsOutput()) {
            run.interrupts().watch(session);
            TableNames names = new TableNames(session.catalog());
            if (files.isEmpty()) {
                if (names.has(table) && !new File(table).exists() && table.indexOf('=') < 0) {
                    throw wrongCall("Missing required parameter: 'FILE'");
                }
                run.delivery().add(table);
            }
            List<TableFiles> tables = run.delivery().assign(names, run.notices()::add);
            if (rejects != null) {
                rejects.open(Objects.requireNonNull(rejectsPath), files.isEmpty(), tables, files);
            }
            FileLoad load = new FileLoad(tables, run, rejects);
            if (!upsert.isEmpty()) {
                load.upsert(upsert.stream().filter(name -> !name.isEmpty()).toList());
            }
            if (dryRun) {
                session.withoutDrawingOnSequences(() -> load.run(session, true));
            } else {
                load.run(session, true);
            }
            if (rejects != null) {
                rejects.publish();
            }
            boolean fewEnough =
                    load.rejected()
                            <= (rejects == null
                                    ? 0
                                    : most == null
                                            ? Long.MAX_VALUE
                                            : most.of(load.accepted() + load.rejected()));
            String assertions = run.summary().brokenAssertions();
            boolean whole = run.notices().failures() == 0;
            boolean passed = fewEnough && whole && assertions == null;
            if (passed) {
                end(session, run);
            }
            String outcome =
                    !whole
                            ? "Nothing was loaded: " + run.notices().verdict()
                            : assertions != null
                                    ? "Nothing was loaded. " + assertions
                                    : outcome(load, fewEnough);
            return run.finish(outcome, passed) ? OK : FAILED;
        }
    }

    /** A dry run checks all that the commit would, and is rolled back when its session closes. */
    private void end(SqlSession session, LoadRun run) {
        if (dryRun) {
            FileLoad.execute(session, new TransactionSyntax.SetConstraints(List.of(), false));
        } else {
            run.interrupts().beginCommit();
            FileLoad.execute(session, new TransactionSyntax.Commit(false));
        }
    }

    private String outcome(FileLoad load, boolean committed) {
        String bad = LoadReport.rows(load.rejected());
        if (committed) {
            LoadCounts.Upserted upserted = load.upserted();
            return (dryRun ? "Nothing was changed. This dry run would load " : "Loaded ")
                    + LoadReport.rows(load.accepted())
                    + (upserted == null
                            ? ""
                            : String.format(
                                    Locale.ROOT,
                                    " (%,d inserted, %,d updated, %,d unchanged)",
                                    upserted.inserted(),
                                    upserted.updated(),
                                    upserted.unchanged()))
                    + (load.rejected() == 0
                            ? "."
                            : ", and wrote " + bad + " to " + rejectsPath + ".");
        }
        String refusal =
                "Nothing was loaded: " + bad + (load.rejected() == 1 ? " is bad" : " are bad");
        return rejectsPath == null
                ? refusal
                        + ". With --rejects "
                        + (files.isEmpty() ? "FOLDER" : "OUT.csv")
                        + " the good rows are loaded."
                : refusal
                        + ", which is more than --reject-limit "
                        + limit
                        + ". See "
                        + rejectsPath
                        + ".";
    }
}
