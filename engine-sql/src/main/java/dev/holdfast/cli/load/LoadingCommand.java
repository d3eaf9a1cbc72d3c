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

    abstract int run(FormFlags flags, LoadReport report, Scratch scratch, CtrlC ctrlC)
            throws IOException;

    @Override
    protected final int call() throws IOException {
        form.validate();
        try (Scratch scratch = new Scratch(console().stdin());
                CtrlC ctrlC = new CtrlC(console(), scratch)) {
            try {
                int code = run(form, format.report(console()), scratch, ctrlC);
                console().flush();
                return code;
            } catch (SqlException e) {
                if (ctrlC.isPressed()) {
                    return INTERRUPTED;
                }
                throw e;
            } catch (InvalidPathException e) {
                throw wrongCall("\"" + e.getInput() + "\" is not a path: " + e.getReason());
            }
        }
    }
}
