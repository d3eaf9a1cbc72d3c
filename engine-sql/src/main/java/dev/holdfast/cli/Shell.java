package dev.holdfast.cli;

import dev.holdfast.cli.print.Console;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.sql.script.ScriptReader;
import dev.holdfast.sql.script.ScriptRunner;
import dev.holdfast.sql.script.ScriptStatement;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.jline.reader.Candidate;
import org.jline.reader.EOFError;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Terminal;
import org.jspecify.annotations.Nullable;

/** {@code holdfast sql} on a terminal. */
final class Shell {
    private final Console console;
    private final SqlSession session;
    private final ScriptRunner runner;

    Shell(ScriptOutput output) {
        this.console = output.console();
        this.session = output.session();
        this.runner = new ScriptRunner(session, output);
    }

    /** Reads and runs statements until the user quits. */
    void run(Terminal terminal, Path history) {
        LineReader reader =
                LineReaderBuilder.builder()
                        .terminal(terminal)
                        .parser(new WholeStatements())
                        .completer((unused, line, candidates) -> complete(line, candidates))
                        .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                        .option(LineReader.Option.CASE_INSENSITIVE, true)
                        .option(LineReader.Option.INSERT_TAB, true)
                        .variable(LineReader.ERRORS, 0)
                        .variable(LineReader.SECONDARY_PROMPT_PATTERN, "%P ...> ")
                        .variable(LineReader.HISTORY_FILE, privateFile(history))
                        .build();
        terminal.handle(Terminal.Signal.INT, signal -> runner.cancel());
        console.println("Holdfast. End a statement with a semicolon; \\? shows help, \\q quits.");
        while (!runner.hasQuit()) {
            console.flush();
            try {
                String typed =
                        reader.readLine(session.isInTransaction() ? "holdfast*> " : "holdfast> ");
                String input = typed.replaceFirst("^\\s*(?i:quit|exit)\\s*;?\\s*$", "\\\\q");
                runner.run(ScriptReader.of("", input));
            } catch (UserInterruptException dropped) {
                // Ctrl-C at the prompt only drops what was typed.
            } catch (EndOfFileException end) {
                return;
            }
        }
    }

    private void complete(ParsedLine line, List<Candidate> candidates) {
        int start = line.cursor() - line.wordCursor();
        for (String word :
                ShellCompletions.at(line.line(), start, line.word(), session.catalog())) {
            candidates.add(new Candidate(word, word, null, null, null, null, !word.endsWith("/")));
        }
    }

    /**
     * Statements hold data, so only their owner may read the history. Null if it cannot be kept.
     */
    private @Nullable Path privateFile(Path history) {
        try {
            if (!Files.exists(history)
                    && history.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                Files.createFile(
                        history,
                        PosixFilePermissions.asFileAttribute(
                                PosixFilePermissions.fromString("rw-------")));
            }
            Files.newOutputStream(history, StandardOpenOption.CREATE, StandardOpenOption.APPEND)
                    .close();
            return history;
        } catch (IOException e) {
            console.tell(
                    "NOTICE: "
                            + FileErrors.failed("keep the history in", history.toString(), e)
                                    .getMessage());
            return null;
        }
    }

    /** Enter runs the input only once its last statement has ended. */
    private static final class WholeStatements extends DefaultParser {
        WholeStatements() {
            setEscapeChars(null);
            setQuoteChars(new char[0]);
        }

        @Override
        public boolean isDelimiterChar(CharSequence buffer, int at) {
            return Character.isWhitespace(buffer.charAt(at))
                    || (buffer.charAt(0) != '\\'
                            && "(),.;=<>+-*/|:".indexOf(buffer.charAt(at)) >= 0);
        }

        @Override
        public ParsedLine parse(String line, int cursor, ParseContext context) {
            if (context == ParseContext.ACCEPT_LINE && !isWhole(line)) {
                throw new EOFError(-1, -1, "the statement has no end");
            }
            return super.parse(line, cursor, context);
        }

        private static boolean isWhole(String input) {
            try (ScriptReader script = ScriptReader.of("", input)) {
                for (ScriptStatement statement = script.next();
                        statement != null;
                        statement = script.next()) {
                    if (script.lacksEndOfData()
                            || !(statement.ended() || input.strip().matches("(?i)quit|exit"))) {
                        return false;
                    }
                }
                return true;
            } catch (SqlException reportedWhenRun) {
                return true;
            }
        }
    }
}
