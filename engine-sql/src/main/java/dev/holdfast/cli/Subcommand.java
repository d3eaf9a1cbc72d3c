package dev.holdfast.cli;

import dev.holdfast.cli.print.Console;
import java.util.concurrent.Callable;
import picocli.CommandLine;

/**
 * A command of {@code holdfast}. What it throws is printed as an error, and gives the exit code
 * {@link #FAILED} unless its annotation has another {@code exitCodeOnExecutionException}.
 */
@CommandLine.Command(sortOptions = false, sortSynopsis = false)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public abstract class Subcommand implements Callable<Integer> {
    public static final int OK = 0;
    public static final int FAILED = 1;
    public static final int WRONG_CALL = 2;

    @CommandLine.ParentCommand private Main main;
    @CommandLine.Spec private CommandLine.Model.CommandSpec spec;

    protected final Console console() {
        return main.console();
    }

    /** To be thrown for arguments that cannot work. The exit code is {@link #WRONG_CALL}. */
    protected final RuntimeException wrongCall(String message) {
        return new CommandLine.ParameterException(spec.commandLine(), message);
    }
}
