package dev.holdfast.cli.load;

import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.cli.print.Console;
import dev.holdfast.cli.report.HtmlReport;
import dev.holdfast.cli.report.JsonReport;
import dev.holdfast.cli.report.JunitReport;
import dev.holdfast.cli.report.ReadableReport;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.load.delivery.Delivery;
import dev.holdfast.sql.load.LoadRun;
import dev.holdfast.sql.load.SchemaFailure;
import dev.holdfast.sql.load.TemporaryFiles;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.LoadSummary;
import dev.holdfast.sql.report.Notices;
import dev.holdfast.sql.report.RowLimit;
import dev.holdfast.sql.report.Tolerance;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** What {@code check} and {@code load} share. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public abstract class LoadingCommand extends Subcommand {
    private static final int INTERRUPTED = 130;

    /** The formats of {@code --format}. */
    enum Format {
        TABLE,
        JSON,
        JUNIT
    }

    @CommandLine.Option(
            names = "--format",
            paramLabel = "FORMAT",
            order = 10,
            description = "table (the default), json for every violation, or junit.")
    private Format format = Format.TABLE;

    @CommandLine.Option(
            names = "--report",
            paramLabel = "FILE.html",
            order = 10,
            description = "Also write a page for the owner of the data.")
    private @Nullable Path page;

    @CommandLine.Option(
            names = "--max-violations",
            paramLabel = "N",
            order = 10,
            description = "List at most N for each rule. The counts stay exact.")
    private @Nullable Long mostListed;

    @CommandLine.Mixin private FormFlags form;

    abstract int run(LoadRun run) throws IOException;

    /** How far rules may be broken. A stored constraint is never relaxed, so a load has none. */
    List<Tolerance> tolerances() {
        return List.of();
    }

    /** Whether a run that passes has stored rows. */
    boolean commits() {
        return false;
    }

    /** Reads the value of an option that takes a number of rows or a percentage. */
    final RowLimit limit(String option, String text) {
        try {
            return RowLimit.parse(text);
        } catch (IllegalArgumentException e) {
            throw wrongCall(option + " " + e.getMessage());
        }
    }

    @Override
    protected final int call() throws IOException {
        LoadReport printed = report(format, console(), mostListed);
        HtmlReport paged = null;
        try {
            if (page != null) {
                paged = new HtmlReport(page, printed, console(), commits());
            }
            return call(paged == null ? printed : paged);
        } catch (SchemaFailure e) {
            fail(paged == null ? printed : paged, e.placedError());
            console().error(e.statement(), e.error());
            return WRONG_CALL;
        } catch (IOException | RuntimeException | VirtualMachineError e) {
            fail(
                    paged == null ? printed : paged,
                    e instanceof CommandLine.ParameterException
                            ? wrongArguments(e)
                            : Console.asSqlError(e));
            throw e;
        } finally {
            if (paged != null) {
                paged.close();
            }
        }
    }

    private int call(LoadReport report) throws IOException {
        form.validate();
        if (mostListed != null && mostListed < 0) {
            throw wrongCall("--max-violations cannot be negative");
        }
        LoadSummary summary =
                new LoadSummary(
                        tolerances(),
                        mostListed == null ? LoadSummary.DEFAULT_SAMPLES : mostListed);
        try (TemporaryFiles temporary = new TemporaryFiles(console().stdin());
                InterruptHandler interrupts = new InterruptHandler(console(), temporary);
                Delivery delivery = new Delivery(temporary)) {
            Notices notices = new Notices(console()::tell, form.options().strict());
            if (page != null && Files.exists(page)) {
                delivery.exclude(page);
            }
            try {
                int code =
                        run(
                                new LoadRun(
                                        form.options(),
                                        form.format(),
                                        report,
                                        summary,
                                        notices,
                                        temporary,
                                        delivery,
                                        interrupts,
                                        console().isTerminal() ? console().stderr() : null));
                console().flush();
                return code;
            } catch (SqlException | SchemaFailure e) {
                if (interrupts.isInterrupted()) {
                    return INTERRUPTED;
                }
                throw e;
            } catch (InvalidPathException e) {
                throw wrongCall("\"" + e.getInput() + "\" is not a path: " + e.getReason());
            }
        }
    }

    /** For arguments that could not be parsed: gives the error in the format that they ask for. */
    public static void reportUnparsed(
            Console console, List<String> arguments, RuntimeException wrong) {
        if (arguments.isEmpty() || !List.of("check", "load").contains(arguments.get(0))) {
            return;
        }
        List<String> words = arguments.stream().map(word -> word.toUpperCase(Locale.ROOT)).toList();
        for (Format asked : Format.values()) {
            if (words.contains("--FORMAT=" + asked)
                    || Collections.indexOfSubList(words, List.of("--FORMAT", asked.name())) >= 0) {
                fail(report(asked, console, null), wrongArguments(wrong));
                return;
            }
        }
    }

    private static LoadReport report(Format format, Console console, @Nullable Long mostListed) {
        if (format == Format.JSON) {
            return new JsonReport(console, mostListed == null ? Long.MAX_VALUE : mostListed);
        }
        return format == Format.JUNIT
                ? new JunitReport(console)
                : new ReadableReport(console, mostListed != null);
    }

    private static SqlException wrongArguments(Throwable wrong) {
        return SqlState.INVALID_PARAMETER_VALUE.error(String.valueOf(wrong.getMessage()));
    }

    private static void fail(LoadReport report, SqlException error) {
        try {
            report.fail(error);
        } catch (RuntimeException unwritable) {
            // Standard error gets the first failure, which is the one to mend.
            error.addSuppressed(unwritable);
        }
    }
}
