package dev.holdfast.exec.csv;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.input.InputRows;
import dev.holdfast.exec.input.RowInput;
import dev.holdfast.exec.run.Execution;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a delimited file. After the first batch they are parsed on a thread of their own,
 * while the statement checks and stores those before.
 */
public final class TextInput implements RowInput {
    private static final int BATCHES_IN_FLIGHT = 4;
    private static final long POLL_MILLIS = 50;

    private final RecordReader reader;
    private final RowLayout layout;
    private final List<ColumnParser> parsers;
    private final Execution execution;
    private final BlockingQueue<Optional<ParsedRows>> free = new LinkedBlockingQueue<>();
    private final BlockingQueue<Optional<ParsedRows>> parsed = new LinkedBlockingQueue<>();

    /** Held while vectors are written, so that they are never freed under the parsing thread. */
    private final Object vectorsInUse = new Object();

    private volatile boolean closed;
    private volatile @Nullable Throwable failure;
    private @Nullable Thread thread;
    private @Nullable ParsedRows current;
    private boolean ended;

    /** The reader is past any header. */
    public TextInput(RecordReader reader, Dialect dialect, RowLayout layout, Execution execution) {
        this.reader = reader;
        this.layout = layout;
        this.execution = execution;
        this.parsers =
                layout.columns().stream()
                        .map(
                                column ->
                                        new ColumnParser(
                                                column, dialect.nullText(), execution.zone()))
                        .toList();
    }

    @Override
    public List<ColumnDef> columns() {
        return layout.columns().stream().map(FileColumn::column).toList();
    }

    @Override
    public List<SqlType> types() {
        return layout.columns().stream().map(FileColumn::parsedType).toList();
    }

    @Override
    public List<String> fieldNames() {
        return layout.withoutHidden(new ArrayList<>(layout.names()));
    }

    @Override
    public @Nullable InputRows next() {
        if (ended) {
            return null;
        }
        ParsedRows rows = current;
        if (rows == null) {
            rows = new ParsedRows(layout, parsers, execution.arena());
            ended = !fill(rows);
            if (!ended && !reader.isDrained()) {
                startParsing();
            }
        } else if (thread == null) {
            ended = !fill(rows);
        } else {
            free.add(Optional.of(rows));
            rows = awaitParsed();
        }
        if (ended || rows == null) {
            ended = true;
            return null;
        }
        current = rows;
        rows.fillDefaults(execution);
        return rows;
    }

    /**
     * Waits for the parsing thread to let go of the stream, unless the statement is cancelled
     * meanwhile: a read may block for ever.
     */
    @Override
    public void close() {
        synchronized (vectorsInUse) {
            closed = true;
        }
        free.add(Optional.empty());
        try {
            while (thread != null && thread.isAlive()) {
                thread.join(POLL_MILLIS);
                execution.checkInterrupts();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (SqlException cancelled) {
            // The thread ends by itself when its read returns.
        }
    }

    private boolean fill(ParsedRows rows) {
        boolean more = !closed && reader.read(rows.records, Batch.DEFAULT_ROWS);
        synchronized (vectorsInUse) {
            if (more && !closed) {
                rows.parse();
                return true;
            }
            return false;
        }
    }

    private void startParsing() {
        for (int i = 1; i < BATCHES_IN_FLIGHT; i++) {
            free.add(Optional.of(new ParsedRows(layout, parsers, execution.arena())));
        }
        thread = new Thread(this::parseAhead, "holdfast-parse");
        thread.setDaemon(true);
        thread.start();
    }

    private void parseAhead() {
        try {
            for (Optional<ParsedRows> rows = free.take();
                    rows.isPresent() && fill(rows.get());
                    rows = free.take()) {
                parsed.add(rows);
            }
        } catch (InterruptedException | RuntimeException | Error e) {
            failure = e;
        } finally {
            parsed.add(Optional.empty());
        }
    }

    private @Nullable ParsedRows awaitParsed() {
        try {
            while (true) {
                execution.checkInterrupts();
                Optional<ParsedRows> rows = parsed.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
                if (rows != null) {
                    return rows.orElseGet(this::endOrFail);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw interrupted();
        }
    }

    private @Nullable ParsedRows endOrFail() {
        Throwable cause = failure;
        if (cause instanceof Error error) {
            throw error;
        }
        if (cause != null) {
            throw cause instanceof RuntimeException unchecked ? unchecked : interrupted();
        }
        return null;
    }

    private static SqlException interrupted() {
        return SqlState.QUERY_CANCELED.error(
                "canceling statement because its thread was interrupted");
    }
}
