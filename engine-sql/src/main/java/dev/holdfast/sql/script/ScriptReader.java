package dev.holdfast.sql.script;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.file.OpenDataFiles;
import java.io.ByteArrayInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Splits a script into statements and backslash commands. */
public final class ScriptReader implements AutoCloseable {
    private final String source;
    private final InputStream in;
    private final @Nullable Path file;
    private final ScriptWindow window;
    private @Nullable CopyData data;

    private ScriptReader(String source, InputStream in, @Nullable Path file) {
        this.source = source;
        this.in = in;
        this.file = file;
        this.window = new ScriptWindow(source, in);
    }

    public static ScriptReader open(Path file) {
        OpenDataFiles.requireNotOpen(file);
        try {
            // Unlike a channel's stream, this one can tell how much a named pipe holds.
            InputStream in =
                    Files.isRegularFile(file) || !Files.exists(file)
                            ? Files.newInputStream(file)
                            : new FileInputStream(file.toFile());
            return new ScriptReader(file.toString(), in, file);
        } catch (IOException e) {
            throw FileErrors.failed("open", file.toString(), e);
        }
    }

    /** The stream stays open. */
    public static ScriptReader of(String source, InputStream in) {
        return new ScriptReader(source, in, null);
    }

    /** The byte-order mark keeps SET client_encoding from changing text that is already decoded. */
    public static ScriptReader of(String source, String text) {
        return of(
                source,
                new ByteArrayInputStream(('\uFEFF' + text).getBytes(StandardCharsets.UTF_8)));
    }

    /** The next statement, or null at the end. After an error, nothing more can be read. */
    public @Nullable ScriptStatement next() {
        if (data != null) {
            data.drain();
            data = null;
        }
        StatementScan scan = new StatementScan(window.text(), window.position());
        while (!scan.ended && window.extend()) {
            scan = new StatementScan(window.text(), window.position());
        }
        if (scan.start < 0) {
            return null;
        }
        window.take(scan.start);
        long line = window.line();
        if (window.text().startsWith("\\", scan.start)) {
            String command = window.takeLine().strip().replaceFirst("\\s*;$", "");
            return new ScriptStatement(
                    source, line, command, List.of(command.split("\\s+", 2)), true, false);
        }
        String text = window.take(scan.end);
        if (scan.readsData) {
            data = new CopyData(window);
            requireNothingAfterCopy();
        }
        return new ScriptStatement(
                source, line, text, List.copyOf(scan.words), scan.ended, scan.readsData);
    }

    /** The data of the statement that {@link #next} has just given. */
    InputStream data() {
        return Objects.requireNonNull(data);
    }

    /**
     * Whether a COPY FROM STDIN has just been given whose data does not end before the script does.
     * Takes that data.
     */
    public boolean lacksEndOfData() {
        return data != null && !data.drain();
    }

    /** Stands for the place at which reading failed. */
    ScriptStatement failedPlace() {
        return new ScriptStatement(source, window.lastLine(), "", List.of(), false, false);
    }

    /** A path beside this script, or in the working directory if it is no file. */
    Path sibling(String path) {
        return file == null ? Path.of(path) : file.resolveSibling(path);
    }

    void switchTo(Charset charset) {
        window.switchTo(charset);
    }

    @Override
    public void close() {
        try {
            if (file != null) {
                in.close();
            }
        } catch (IOException e) {
            throw FileErrors.failed("close", source, e);
        }
    }

    private void requireNothingAfterCopy() {
        int end = window.lineEnd();
        if (new StatementScan(window.text().substring(window.position(), end), 0).start >= 0) {
            throw SqlState.SYNTAX_ERROR.error(
                    "COPY FROM STDIN on line "
                            + window.line()
                            + " must be the last statement of its line");
        }
        window.take(end);
    }
}
