package dev.holdfast.cli.print;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.script.ScriptStatement;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;

/** The standard streams of a command, in UTF-8. Every error and notice is printed here. */
public final class Console {
    /** Standard output cannot be written. No command should go on after that. */
    public static final class OutputFailed extends UncheckedIOException {
        OutputFailed(IOException cause) {
            super(cause);
        }
    }

    private final InputStream in;
    private final OutputStream out;
    private final PrintStream err;
    private final boolean terminal;

    public Console(InputStream in, OutputStream out, OutputStream err, boolean terminal) {
        this.in = in;
        this.out = new BufferedOutputStream(out, 1 << 16);
        this.err = new PrintStream(err, true, StandardCharsets.UTF_8);
        this.terminal = terminal;
    }

    /** Not through {@code System.out}, which would hide a full disk. */
    public static Console system() {
        return new Console(
                System.in, new FileOutputStream(FileDescriptor.out), System.err, hasTerminal());
    }

    /** Whether standard input and output are both a terminal. */
    public boolean isTerminal() {
        return terminal;
    }

    public InputStream stdin() {
        return in;
    }

    /** For data that must arrive exactly as it is. The caller does not close it. */
    public OutputStream stdout() {
        return out;
    }

    /** For a progress bar. Messages go through {@link #tell}. */
    public PrintStream stderr() {
        return err;
    }

    /** Writes to standard output as it is: the caller escapes users' text. */
    public void print(String text) {
        try {
            out.write(text.getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new OutputFailed(e);
        }
    }

    /** Writes one line to standard output, with control characters escaped. */
    public void println(String line) {
        print(TerminalText.escape(line) + "\n");
    }

    public void flush() {
        try {
            out.flush();
        } catch (IOException e) {
            throw new OutputFailed(e);
        }
    }

    /** Writes one line to standard error, with control characters escaped. */
    public void tell(String line) {
        flush();
        err.print(TerminalText.escape(line) + "\n");
    }

    /** Reports the failure of a statement, with its file, its line and its place in that line. */
    public void error(ScriptStatement statement, SqlException error) {
        ErrorReport.lines(statement, error).forEach(this::tell);
    }

    /**
     * Reports what ended a command. A reader that has had enough, such as {@code head}, is not
     * worth a message.
     */
    public void error(Throwable failure) {
        Throwable reported = failure;
        try {
            flush();
        } catch (OutputFailed e) {
            reported = e;
        }
        if (!String.valueOf(reported.getMessage()).contains("Broken pipe")) {
            ErrorReport.lines(ErrorReport.asSqlError(reported))
                    .forEach(line -> err.print(TerminalText.escape(line) + "\n"));
        }
    }

    /** Any failure as the error that {@link #error(Throwable)} would report. */
    public static SqlException asSqlError(Throwable failure) {
        return ErrorReport.asSqlError(failure);
    }

    /** JDK 22 to 24 have a console even when the streams are redirected, and a method to tell. */
    @SuppressWarnings("SystemConsoleNull")
    private static boolean hasTerminal() {
        java.io.Console console = System.console();
        try {
            return console != null
                    && (Boolean) java.io.Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException beforeJdk22) {
            return true;
        }
    }
}
