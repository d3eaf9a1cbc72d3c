package dev.holdfast.exec.load.files;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.format.FileFormat;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.delivery.TableFiles;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Opens a table's files in order. Working out the form of a small file takes about as long as
 * loading its rows, so a second thread does that for the next few. Such a file is held in memory,
 * and takes no descriptor. Its error is thrown in its turn.
 */
final class FileOpener implements AutoCloseable {
    /** They are asked for half at a time, so that the thread is not woken for each. */
    private static final int AHEAD = 16;

    private final TableFiles files;
    private final BiFunction<InputFile, ReadContext, RowReader> format;
    private final ColumnMatch match;
    private final ReadOptions options;
    private final ReadContext context;

    /** The files from {@link #next} on. One that is too large to hold gives null. */
    private final Deque<CompletableFuture<@Nullable OpenFile>> ahead = new ArrayDeque<>();

    private @Nullable ExecutorService thread;
    private int next;

    FileOpener(TableFiles files, ReadOptions options, ReadContext context) {
        this.files = files;
        this.format = FileFormat.opener(options.format());
        this.match = new ColumnMatch(files.table(), options, context.marksOmittedValues());
        this.options = options;
        this.context = context;
    }

    /** The next file, which the caller closes; null after the last. */
    @Nullable OpenFile next() {
        context.checkInterrupts();
        if (next == files.files().size()) {
            return null;
        }
        TableFile file = files.files().get(next++);
        CompletableFuture<@Nullable OpenFile> early = ahead.poll();
        int wanted = ahead.size() <= AHEAD / 2 ? AHEAD : 0;
        while (ahead.size() < wanted && next + ahead.size() < files.files().size()) {
            TableFile later = files.files().get(next + ahead.size());
            ahead.add(CompletableFuture.supplyAsync(() -> openIfSmall(later), thread()));
        }
        OpenFile opened = early == null ? openIfSmall(file) : await(early);
        return opened != null ? opened : open(file, options.source(file));
    }

    @Override
    public void close() {
        for (CompletableFuture<@Nullable OpenFile> early : ahead) {
            OpenFile unread = early.exceptionally(neverReached -> null).join();
            if (unread != null) {
                unread.close();
            }
        }
        ahead.clear();
        if (thread != null) {
            thread.shutdown();
        }
    }

    private @Nullable OpenFile openIfSmall(TableFile file) {
        ByteSource held;
        try {
            held = HeldSource.ifSmall(file, options);
        } catch (SqlException e) {
            throw OpenFile.naming(file, e);
        }
        return held == null ? null : open(file, held);
    }

    private OpenFile open(TableFile file, ByteSource source) {
        return new OpenFile(
                Objects.requireNonNullElse(file.partition(), files.table()),
                file,
                source,
                format,
                match,
                options,
                context);
    }

    private static @Nullable OpenFile await(CompletableFuture<@Nullable OpenFile> early) {
        try {
            return early.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException failure ? failure : e;
        }
    }

    private ExecutorService thread() {
        if (thread == null) {
            thread =
                    Executors.newSingleThreadExecutor(
                            task -> {
                                Thread opener = new Thread(task, "holdfast-open");
                                opener.setDaemon(true);
                                return opener;
                            });
        }
        return thread;
    }
}
