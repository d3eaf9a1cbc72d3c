package dev.holdfast.cli.load;

import dev.holdfast.cli.command.MemoryOption;
import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.load.delivery.Delivery;
import dev.holdfast.exec.load.files.ReadOptions;
import dev.holdfast.exec.load.infer.InferredTable;
import dev.holdfast.exec.load.infer.SchemaInference;
import dev.holdfast.sql.load.TemporaryFiles;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.Notices;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;

/** {@code holdfast infer}. */
@CommandLine.Command(
        name = "infer",
        customSynopsis = "holdfast infer FILE_OR_DIRECTORY... [OPTIONS]",
        description = {
            "Print a schema that the files pass: types, NOT NULL, keys and references.",
            "A rule that nearly holds is a comment, with its count of offenders."
        },
        exitCodeOnExecutionException = Subcommand.WRONG_CALL,
        footer = {
            "",
            "Exit code: 0, or 1 if no schema would accept some rows, 2 if it could not run.",
            "",
            "Example:",
            "  holdfast infer exports/ > schema.sql"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public final class InferCommand extends Subcommand {
    @CommandLine.Parameters(
            arity = "1..*",
            paramLabel = "FILE_OR_DIRECTORY",
            description =
                    "Files, folders, globs or ZIP archives. A table is named like its file or its folder. TABLE=FILE names another; TABLE=- reads standard input.")
    private List<String> arguments;

    @CommandLine.Mixin private FormFlags form;
    @CommandLine.Mixin private MemoryOption memory;

    @Override
    protected int call() throws IOException {
        form.validate();
        Notices notices = new Notices(console()::tell, false);
        List<InferredTable> tables = new ArrayList<>();
        try (TemporaryFiles temporary = new TemporaryFiles(console().stdin());
                InterruptHandler interrupts = new InterruptHandler(console(), temporary);
                Delivery delivery = new Delivery(temporary);
                SqlDatabase database = SqlDatabase.inMemory(memory.bytes());
                SqlSession session = database.connect()) {
            interrupts.watch(session);
            arguments.forEach(delivery::add);
            ReadOptions options =
                    new ReadOptions(
                            form.options(),
                            form.format(),
                            false,
                            false,
                            bytes -> interrupts.check(),
                            bytes -> {});
            long budget = Math.min(memory.bytes(), Runtime.getRuntime().maxMemory()) / 4;
            session.execute(
                    binding ->
                            context -> {
                                tables.addAll(
                                        SchemaInference.infer(
                                                delivery,
                                                options,
                                                notices::add,
                                                temporary,
                                                budget,
                                                context));
                                return Result.of("INFER");
                            });
        } catch (InvalidPathException e) {
            throw wrongCall("\"" + e.getInput() + "\" is not a path: " + e.getReason());
        }
        notices.tell();
        console().print(InferredScript.of(tables));
        long unreadable = tables.stream().mapToLong(InferredTable::unreadableRows).sum();
        if (unreadable > 0) {
            console()
                    .tell(
                            LoadReport.count(unreadable, "row")
                                    + " cannot be read under any schema; holdfast check says why.");
        }
        return unreadable == 0 ? OK : FAILED;
    }
}
