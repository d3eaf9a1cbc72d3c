package dev.holdfast.cli.load;

import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.load.delivery.Delivery;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import picocli.CommandLine;

/** What {@code check} and {@code load} share. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
abstract class LoadingCommand extends Subcommand {
    private static final int INTERRUPTED = 130;

    @CommandLine.Option(
            names = "--format",
            paramLabel = "FORMAT",
            order = 10,
            description = "table (the default), or json for every violation.")
    private LoadReport.Format format = LoadReport.Format.TABLE;

    @CommandLine.Mixin private FormFlags form;

    abstract int run(LoadRun run) throws IOException;

    @Override
    protected final int call() throws IOException {
        form.validate();
        try (TemporaryFiles temporary = new TemporaryFiles(console().stdin());
                InterruptHandler interrupts = new InterruptHandler(console(), temporary);
                Delivery delivery = new Delivery(temporary)) {
            Notices notices = new Notices(console(), form.options().strict());
            try {
                int code =
                        run(
                                new LoadRun(
                                        form,
                                        format.report(console()),
                                        notices,
                                        temporary,
                                        delivery,
                                        interrupts,
                                        console()));
                console().flush();
                return code;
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
