package dev.holdfast.sql.load;

import java.io.PrintStream;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A line on the terminal with the share that is done, the rows per second and the time left. */
public final class ProgressBar implements AutoCloseable {
    private static final long REDRAW_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final int CELLS = 20;
    private static final String ERASE = "\r\u001B[K";

    private final @Nullable PrintStream terminal;
    private final long totalBytes;
    private final LongSupplier clock;
    private final long start;
    private final AtomicLong bytes = new AtomicLong();
    private long rows;
    private long drawnAt;
    private boolean shown;

    /** Without a terminal it shows nothing. */
    public ProgressBar(@Nullable PrintStream terminal, long totalBytes, LongSupplier clock) {
        this.terminal = terminal;
        this.totalBytes = totalBytes;
        this.clock = clock;
        this.start = clock.getAsLong();
        this.drawnAt = start;
    }

    /** Called on the thread that reads. */
    public void addBytes(int count) {
        bytes.addAndGet(count);
    }

    public void addRows(int count) {
        rows += count;
        long now = clock.getAsLong();
        if (terminal == null || now - drawnAt < REDRAW_NANOS) {
            return;
        }
        double share = Math.min(1, (bytes.get() + 1.0) / (totalBytes + 1.0));
        double seconds = (now - start) / 1e9;
        long left = Math.round(seconds / share - seconds);
        int filled = (int) (share * CELLS);
        terminal.print(
                ERASE
                        + String.format(
                                Locale.ROOT,
                                "[%s%s] %3.0f%%  %,d rows  %,.0f rows/s  %d:%02d left",
                                "#".repeat(filled),
                                "-".repeat(CELLS - filled),
                                100 * share,
                                rows,
                                rows / seconds,
                                left / 60,
                                left % 60));
        terminal.flush();
        drawnAt = now;
        shown = true;
    }

    @Override
    public void close() {
        if (terminal != null && shown) {
            terminal.print(ERASE);
            terminal.flush();
            shown = false;
        }
    }
}
