package dev.holdfast.sql.script;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.command.Result;
import dev.holdfast.sql.ast.CopySyntax;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.copy.CopyBinder;
import dev.holdfast.sql.copy.CopyStreams;
import dev.holdfast.sql.parse.Parser;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Runs scripts on a session, a statement at a time. */
public final class ScriptRunner {
    /** Hears what the statements give. */
    public interface Listener {
        /** Hears of SQL before it runs. An error that it throws is the statement's failure. */
        default void starting(ScriptStatement statement) {}

        /**
         * The result's rows are closed afterwards. An error in fetching them is the statement's
         * failure.
         */
        default void result(ScriptStatement statement, Result result) {}

        default void notice(ScriptStatement statement, String text) {}

        default void help(String text) {}

        /**
         * Where COPY TO STDOUT writes. Its result has an empty tag, so that nothing need follow the
         * data.
         */
        default OutputStream copyOutput() {
            return OutputStream.nullOutputStream();
        }

        /** Returns whether to go on with the next statement. */
        boolean failed(ScriptStatement statement, SqlException error);
    }

    private static final int MAX_INCLUDE_DEPTH = 32;

    /** How the statements start that a dump has for a server, and that mean nothing here. */
    private static final List<String> IGNORED =
            List.of(
                    "create database",
                    "drop database",
                    "alter database",
                    "set session authorization",
                    "reset session authorization");

    private static final String HELP =
            """
            \\d NAME     describe a table
            \\dt         list the tables (also \\d alone)
            \\i FILE     run a script (\\ir: relative to the running script)
            \\timing     show how long each statement takes (on, off)
            \\?          show this help
            \\q          quit
            A statement ends with a semicolon. Tab completes, Ctrl-R searches, Ctrl-C cancels.""";

    /** Its parameter is a pattern for the name, with the schema if it has a dot. */
    private static final String LIST_TABLES =
            "SELECT table_schema AS schema, table_name AS name, lower(table_type) AS type FROM information_schema.tables WHERE table_schema NOT IN ('pg_catalog', 'information_schema') AND CASE WHEN $1 LIKE '%.%' THEN table_schema || '.' ELSE '' END || table_name ILIKE $1 ORDER BY 1, 2";

    private final SqlSession session;
    private final Listener listener;
    private long statementCount;
    private long startedAt;
    private int depth;
    private boolean timing;
    private boolean quit;
    private boolean stopped;
    private volatile boolean cancelled;

    public ScriptRunner(SqlSession session, Listener listener) {
        this.session = session;
        this.listener = listener;
    }

    /** What is thrown when the engine itself is at fault, as an error that says where. */
    public static SqlException unexpected(Throwable failure) {
        if (failure instanceof StackOverflowError) {
            return SqlState.STATEMENT_TOO_COMPLEX.error("the statement is nested too deeply");
        }
        String origin =
                Arrays.stream(failure.getStackTrace())
                        .filter(frame -> frame.getClassName().startsWith("dev.holdfast"))
                        .findFirst()
                        .map(at -> " (" + at.getFileName() + ", line " + at.getLineNumber() + ")")
                        .orElse("");
        return SqlState.INTERNAL_ERROR
                .error("internal error: " + failure + origin)
                .withHint(
                        "This is a fault in Holdfast. Please report it with the statement or command.")
                .because(failure);
    }

    /** Runs a script and closes it. False if the listener stopped it. */
    public boolean run(ScriptReader script) {
        stopped = false;
        cancelled = false;
        runAll(script);
        return !stopped;
    }

    /** Fails the running statement, or else the next one, from any thread. */
    public void cancel() {
        cancelled = true;
        session.cancel();
    }

    /** Whether {@code \q} has been met. Nothing runs after it. */
    public boolean hasQuit() {
        return quit;
    }

    public long statementCount() {
        return statementCount;
    }

    private void runAll(ScriptReader script) {
        try (script) {
            while (!stopped && !quit) {
                ScriptStatement statement;
                try {
                    statement = script.next();
                } catch (SqlException unreadable) {
                    statementCount++;
                    stopped = !listener.failed(script.failedPlace(), unreadable);
                    return;
                }
                if (statement == null) {
                    return;
                }
                attempt(statement, script);
            }
        }
    }

    private void attempt(ScriptStatement statement, ScriptReader script) {
        statementCount++;
        startedAt = System.nanoTime();
        try {
            if (cancelled) {
                throw SqlState.QUERY_CANCELED.error("canceling statement due to user request");
            } else if (statement.isBackslashCommand()) {
                command(statement, script);
            } else {
                listener.starting(statement);
                sql(statement, script);
            }
        } catch (SqlException e) {
            stopped =
                    !listener.failed(
                            statement.atLineOf(e), statement.isBackslashCommand() ? e.at(-1) : e);
        } catch (UncheckedIOException e) {
            throw e;
        } catch (RuntimeException | StackOverflowError | AssertionError e) {
            stopped = !listener.failed(statement, unexpected(e));
        }
    }

    private void sql(ScriptStatement statement, ScriptReader script) {
        Charset encoding = ClientEncodings.setBy(statement);
        String ignored =
                IGNORED.stream()
                        .filter(words -> statement.startsWith(words.split(" ")))
                        .findFirst()
                        .orElse(null);
        if (encoding != null) {
            script.switchTo(encoding);
            listener.result(statement, Result.of("SET"));
        } else if (ignored != null) {
            passOver(statement, ignored.toUpperCase(Locale.ROOT));
        } else {
            for (Prepared prepared : session.prepare(statement.text(), false)) {
                execute(prepared, List.of(), statement, script);
            }
            showTime(statement);
        }
    }

    private void showTime(ScriptStatement statement) {
        if (timing) {
            double millis = (System.nanoTime() - startedAt) / 1e6;
            listener.notice(statement, String.format(Locale.ROOT, "took %.3f ms", millis));
        }
    }

    private void execute(
            Prepared prepared,
            List<Argument> arguments,
            ScriptStatement statement,
            ScriptReader script) {
        Result result;
        try {
            result =
                    prepared.statement() instanceof CopySyntax copy && copy.usesStream()
                            ? copy(copy, script)
                            : session.execute(prepared, arguments);
        } finally {
            session.takeNotices().forEach(text -> listener.notice(statement, text));
        }
        try {
            listener.result(statement, result);
        } finally {
            if (result.rows() != null) {
                session.close(result.rows());
            }
        }
    }

    private Result copy(CopySyntax copy, ScriptReader script) {
        InputStream in = copy.reads() ? script.data() : InputStream.nullInputStream();
        Result result =
                session.execute(
                        binding ->
                                new CopyBinder(binding)
                                        .statement(
                                                copy, CopyStreams.of(in, listener.copyOutput())));
        return copy.reads() ? result : Result.of("");
    }

    private void command(ScriptStatement command, ScriptReader script) {
        String name = command.words().get(0);
        String argument = command.words().size() > 1 ? command.words().get(1) : "";
        switch (name) {
            case "\\c", "\\connect", "\\restrict", "\\unrestrict", "\\set", "\\unset", "\\pset" ->
                    passOver(command, name);
            case "\\d", "\\d+", "\\dt", "\\dt+" -> {
                if (name.startsWith("\\dt") || argument.isEmpty()) {
                    execute(
                            session.prepare(LIST_TABLES, false).get(0),
                            List.of(likePattern(argument)),
                            command,
                            script);
                } else {
                    Statement describe = new SchemaSyntax.Describe(Parser.parseName(argument));
                    execute(Prepared.of(describe), List.of(), command, script);
                }
                showTime(command);
            }
            case "\\i", "\\include" -> include(Path::of, argument);
            case "\\ir", "\\include_relative" -> include(script::sibling, argument);
            case "\\timing" -> {
                timing =
                        argument.isEmpty()
                                ? !timing
                                : (Boolean)
                                        ValueText.parse(SqlType.BOOLEAN, argument, ZoneOffset.UTC);
                listener.notice(command, timing ? "timing is on" : "timing is off");
            }
            case "\\?" -> listener.help(HELP);
            case "\\q", "\\quit" -> quit = true;
            default ->
                    throw SqlState.FEATURE_NOT_SUPPORTED
                            .error("the command " + name + " is not supported")
                            .withHint("\\? lists the commands.");
        }
    }

    private void passOver(ScriptStatement statement, String what) {
        listener.notice(statement, "passed over " + what);
    }

    /** In a pattern, * is any text and ? any character. An empty one matches every name. */
    private static Argument likePattern(String pattern) {
        String like = pattern.replaceAll("[\\\\%_]", "\\\\$0").replace('*', '%').replace('?', '_');
        return Argument.of(like.isEmpty() ? "%" : like);
    }

    private void include(Function<String, Path> resolve, String argument) {
        if (argument.isEmpty() || argument.indexOf('\0') >= 0) {
            throw SqlState.SYNTAX_ERROR.error("the command needs the name of a file");
        }
        if (depth == MAX_INCLUDE_DEPTH) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "scripts include one another more than " + MAX_INCLUDE_DEPTH + " deep");
        }
        depth++;
        try {
            runAll(
                    ScriptReader.open(
                            resolve.apply(argument.replaceFirst("^(['\"])(.*)\\1$", "$2"))));
        } finally {
            depth--;
        }
    }
}
