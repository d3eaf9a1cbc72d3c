package dev.holdfast.cli.command;

import dev.holdfast.cli.print.Console;
import java.io.IOException;
import picocli.CommandLine;

/**
 * A command of {@code holdfast}. What it throws is printed as an error, and gives the exit code
 * {@link #FAILED} unless its annotation has another {@code exitCodeOnExecutionException}.
 */
@CommandLine.Command(sortOptions = false, sortSynopsis = false)
@SuppressWarnings("NullAway.Init") // picocli and run fill the fields.
public abstract class Subcommand {
    public static final int OK = 0;
    public static final int FAILED = 1;
    public static final int WRONG_CALL = 2;

    private Console console;
    @CommandLine.Spec private CommandLine.Model.CommandSpec spec;

    /** Runs the command, and returns its exit code. */
    public final int run(Console streams) throws IOException {
        console = streams;
        return call();
    }

    protected abstract int call() throws IOException;

    protected final Console console() {
        return console;
    }

    /** To be thrown for arguments that cannot work. The exit code is {@link #WRONG_CALL}. */
    protected final RuntimeException wrongCall(String message) {
        return new CommandLine.ParameterException(spec.commandLine(), message);
    }
}
