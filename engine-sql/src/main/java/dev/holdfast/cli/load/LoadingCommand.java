package dev.holdfast.cli.load;

import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.load.delivery.Delivery;
import dev.holdfast.sql.load.LoadRun;
import dev.holdfast.sql.load.SchemaFailure;
import dev.holdfast.sql.load.TemporaryFiles;
import dev.holdfast.sql.report.Notices;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import picocli.CommandLine;

/** What {@code check} and {@code load} share. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
abstract class LoadingCommand extends Subcommand {
    private static final int INTERRUPTED = 130;

    /** The formats of {@code --format}. */
    enum Format {
        TABLE,
        JSON
    }

    @CommandLine.Option(
            names = "--format",
            paramLabel = "FORMAT",
            order = 10,
            description = "table (the default), or json for every violation.")
    private Format format = Format.TABLE;

    @CommandLine.Mixin private FormFlags form;

    abstract int run(LoadRun run) throws IOException;

    @Override
    protected final int call() throws IOException {
        form.validate();
        try (TemporaryFiles temporary = new TemporaryFiles(console().stdin());
                InterruptHandler interrupts = new InterruptHandler(console(), temporary);
                Delivery delivery = new Delivery(temporary)) {
            Notices notices = new Notices(console()::tell, form.options().strict());
            try {
                int code =
                        run(
                                new LoadRun(
                                        form.options(),
                                        form.format(),
                                        format == Format.JSON
                                                ? new JsonReport(console())
                                                : new ReadableReport(console()),
                                        notices,
                                        temporary,
                                        delivery,
                                        interrupts,
                                        console().isTerminal() ? console().stderr() : null));
                console().flush();
                return code;
            } catch (SchemaFailure e) {
                console().error(e.statement(), e.error());
                return WRONG_CALL;
            } catch (SqlException e) {
                if (interrupts.isInterrupted()) {
                    return INTERRUPTED;
                }
                throw e;
            } catch (InvalidPathException e) {
                throw wrongCall("\"" + e.getInput() + "\" is not a path: " + e.getReason());
            }
        }
    }
}
