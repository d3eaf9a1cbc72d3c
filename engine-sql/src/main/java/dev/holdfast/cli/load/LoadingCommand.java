package dev.holdfast.cli.load;

import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.core.error.SqlException;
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

    abstract int run(
            FormFlags flags,
            LoadReport report,
            TemporaryFiles temporary,
            InterruptHandler interrupts)
            throws IOException;

    @Override
    protected final int call() throws IOException {
        form.validate();
        try (TemporaryFiles temporary = new TemporaryFiles(console().stdin());
                InterruptHandler interrupts = new InterruptHandler(console(), temporary)) {
            try {
                int code = run(form, format.report(console()), temporary, interrupts);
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
