package dev.holdfast.cli.load;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.cli.command.MemoryOption;
import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.nio.file.Path;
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
                    "Files, folders, globs or ZIP archives. A file goes to the table that is named like it or its folder. TABLE=FILE names another; TABLE=- reads standard input.")
    private List<String> arguments;

    @CommandLine.Mixin private MemoryOption memory;

    @Override
    int run(LoadRun run) throws IOException {
        Path script = run.temporary().rereadable(schema);
        run.delivery().exclude(script);
        arguments.forEach(run.delivery()::add);
        // Only a database with files can hold more than its budget.
        boolean large =
                run.delivery().isAtLeast(memory.bytes() / GROWTH - script.toFile().length());
        try (SqlDatabase database =
                        large
                                ? SqlDatabase.open(run.temporary().directory(), memory.bytes())
                                : SqlDatabase.inMemory(memory.bytes());
                SqlSession session = database.connect()) {
            run.interrupts().watch(session);
            Notices notices = run.notices();
            if (!SchemaScript.run(script, session, console(), notices)) {
                return WRONG_CALL;
            }
            List<TableFiles> tables =
                    run.delivery().assign(new TableNames(session.catalog()), notices::add);
            FileLoad load = new FileLoad(tables, run, null);
            load.run(session, false);
            if (load.rejected() > 0) {
                noteParentsWithoutFiles(tables, session.catalog(), notices);
            }
            String outcome =
                    LoadReport.count(load.accepted(), "good row")
                            + ", "
                            + LoadReport.number(load.rejected())
                            + " bad.";
            boolean whole = notices.failures() == 0;
            run.report().finish(notices, whole ? outcome : outcome + " " + notices.verdict());
            return whole && load.rejected() == 0 ? OK : FAILED;
        }
    }

    private static void noteParentsWithoutFiles(
            List<TableFiles> files, Catalog catalog, Notices notices) {
        Set<Integer> given =
                files.stream().map(file -> file.table().oid()).collect(Collectors.toSet());
        for (TableDef table : catalog.all(TableDef.class)) {
            if (!given.contains(table.oid())
                    && catalog.referencesTo(table.oid()).stream()
                            .anyMatch(reference -> given.contains(reference.child().oid()))) {
                String label = TableNames.label(table);
                String message = "other tables refer to " + label + ", for which no file was given";
                notices.add(
                        new Notice(Notice.Kind.MISSING_PARENT, label, null, List.of(), message));
            }
        }
    }
}
