package dev.holdfast.cli;

import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.cli.load.CheckCommand;
import dev.holdfast.cli.load.InferCommand;
import dev.holdfast.cli.load.LoadCommand;
import dev.holdfast.cli.load.LoadingCommand;
import dev.holdfast.cli.print.Console;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code holdfast} command. */
@CommandLine.Command(
        name = "holdfast",
        description = "An embedded SQL engine that refuses the rows that PostgreSQL refuses.",
        versionProvider = Main.Version.class,
        synopsisSubcommandLabel = "COMMAND",
        footer = {
            "",
            "Example:",
            "  holdfast sql shop -f schema.sql -c 'SELECT count(*) FROM orders'"
        })
public final class Main {
    /** In the order of the help. */
    private static final List<String> COMMANDS =
            List.of("sql", "check", "infer", "load", "dump", "verify", "backup", "serve");

    @CommandLine.Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            order = 99,
            description = "Show this help.")
    boolean help;

    @CommandLine.Option(names = "--version", versionHelp = true, description = "Show the version.")
    boolean version;

    private Main() {}

    public static void main(String[] arguments) {
        // No option is of these types, and picocli would load them all to convert one.
        System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
        System.exit(run(Console.system(), arguments));
    }

    /**
     * Runs a command line and returns its exit code. Every failure ends as a message on the
     * console.
     */
    public static int run(Console console, String... arguments) {
        return run(console, parserFor(arguments), arguments);
    }

    /** The same for a program that has one command of its own in place of ours. */
    public static int run(Console console, Subcommand only, String... arguments) {
        CommandLine parser = new CommandLine(new Main()).addSubcommand(only);
        parser.getCommandSpec().usageMessage().footer(new String[0]);
        return run(console, parser, arguments);
    }

    private static int run(Console console, CommandLine parser, String[] arguments) {
        StringWriter help = new StringWriter();
        CommandLine commands =
                parser.setExpandAtFiles(false)
                        .setCaseInsensitiveEnumValuesAllowed(true)
                        .setColorScheme(
                                CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
                        .setOut(new PrintWriter(help));
        int failed = Subcommand.FAILED;
        boolean parsed = false;
        try {
            requireDecoded(commands, arguments);
            CommandLine.ParseResult call = commands.parseArgs(arguments);
            parsed = true;
            int code = Subcommand.OK;
            if (CommandLine.printHelpIfRequested(call)) {
                console.print(help.toString());
            } else if (call.hasSubcommand()) {
                failed = call.subcommand().commandSpec().exitCodeOnExecutionException();
                code = ((Subcommand) call.subcommand().commandSpec().userObject()).run(console);
            } else {
                commands.getUsageMessage().lines().forEach(console::tell);
                code = Subcommand.WRONG_CALL;
            }
            console.flush();
            return code;
        } catch (ParameterException e) {
            if (!parsed) {
                LoadingCommand.reportUnparsed(console, List.of(arguments), e);
            }
            explain(console, e);
            return Subcommand.WRONG_CALL;
        } catch (Exception | VirtualMachineError | LinkageError | AssertionError e) {
            console.error(e);
            return failed;
        }
    }

    /**
     * Reading a command's annotations is slow, so a call that starts with one gets only that one.
     */
    public static CommandLine parserFor(String... arguments) {
        CommandLine parser = new CommandLine(new Main());
        boolean named = arguments.length > 0 && COMMANDS.contains(arguments[0]);
        for (String name : named ? List.of(arguments[0]) : COMMANDS) {
            parser.addSubcommand(command(name));
        }
        return parser;
    }

    private static Object command(String name) {
        return switch (name) {
            case "sql" -> new SqlCommand();
            case "check" -> new CheckCommand();
            case "infer" -> new InferCommand();
            case "load" -> new LoadCommand();
            case "dump" -> new DumpCommand();
            case "verify" -> new VerifyCommand();
            case "backup" -> new BackupCommand();
            case "serve" -> new ServeCommand();
            default -> throw new IllegalArgumentException(name);
        };
    }

    /**
     * Under an ASCII locale the JVM has already replaced every other character of the arguments.
     */
    private static void requireDecoded(CommandLine commands, String[] arguments) {
        String encoding = System.getProperty("sun.jnu.encoding", "UTF-8");
        if (!encoding.equals("UTF-8") && String.join(" ", arguments).indexOf('\uFFFD') >= 0) {
            throw new ParameterException(
                    commands,
                    "an argument has characters that the locale's encoding, "
                            + encoding
                            + ", lacks; set LC_ALL=C.UTF-8");
        }
    }

    private static void explain(Console console, ParameterException wrong) {
        String command = wrong.getCommandLine().getCommandSpec().qualifiedName();
        console.tell(
                command + ": " + String.valueOf(wrong.getMessage()).replaceFirst("^Error: ", ""));
        if (wrong instanceof UnmatchedArgumentException unmatched
                && !unmatched.getSuggestions().isEmpty()) {
            console.tell("Did you mean " + unmatched.getSuggestions().get(0) + "?");
        }
        console.tell("See '" + command + " --help'.");
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "holdfast "
                        + Objects.requireNonNullElse(
                                Main.class.getPackage().getImplementationVersion(),
                                "(not packaged)")
            };
        }
    }
}
