package dev.holdfast.cli.load;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.cli.command.MemoryOption;
import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.cli.load.TableFiles.TableFile;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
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
    /** Rows and their indexes may take this many times the bytes of a gzipped file. */
    private static final int GROWTH = 64;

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
                    "A file goes to the table of its name. TABLE=FILE names another; TABLE=- reads standard input.")
    private List<String> arguments;

    @CommandLine.Mixin private MemoryOption memory;

    @Override
    int run(
            FormFlags flags,
            LoadReport report,
            TemporaryFiles temporary,
            InterruptHandler interrupts)
            throws IOException {
        Path script = temporary.rereadable(schema);
        List<TableFiles.FileArgument> wanted = new ArrayList<>();
        for (String argument : arguments) {
            wanted.addAll(TableFiles.expand(argument, temporary));
        }
        long bytes =
                script.toFile().length()
                        + wanted.stream().mapToLong(file -> file.path().toFile().length()).sum();
        // Only a database with files can hold more than its budget.
        try (SqlDatabase database =
                        bytes < memory.bytes() / GROWTH
                                ? SqlDatabase.inMemory(memory.bytes())
                                : SqlDatabase.open(temporary.directory(), memory.bytes());
                SqlSession session = database.connect()) {
            interrupts.watch(session);
            if (!SchemaScript.run(script, session, console())) {
                return WRONG_CALL;
            }
            List<TableFile> files =
                    new TableFiles(session.catalog())
                            .pair(wanted, text -> console().tell("NOTICE: " + text));
            FileLoad load = new FileLoad(files, report, null, console(), interrupts);
            load.run(session, flags);
            if (load.rejected() > 0) {
                tellOfParentsWithoutFiles(files, session.catalog());
            }
            String good =
                    LoadReport.number(load.accepted())
                            + (load.accepted() == 1 ? " good row, " : " good rows, ");
            report.finish(good + LoadReport.number(load.rejected()) + " bad.");
            return load.rejected() == 0 ? OK : FAILED;
        }
    }

    private void tellOfParentsWithoutFiles(List<TableFile> files, Catalog catalog) {
        Set<Integer> given =
                files.stream().map(file -> file.table().oid()).collect(Collectors.toSet());
        for (TableDef table : catalog.all(TableDef.class)) {
            if (!given.contains(table.oid())
                    && catalog.referencesTo(table.oid()).stream()
                            .anyMatch(reference -> given.contains(reference.child().oid()))) {
                String notice = "NOTICE: other tables refer to " + TableFiles.label(table);
                console().tell(notice + ", for which no file was given");
            }
        }
    }
}
