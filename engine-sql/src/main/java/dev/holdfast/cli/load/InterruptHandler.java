package dev.holdfast.cli.load;

import dev.holdfast.cli.print.Console;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.load.Cancellation;
import dev.holdfast.sql.load.TemporaryFiles;
import dev.holdfast.sql.session.SqlSession;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * While it is open, a signal that ends the process first stops the load, says what was kept, and
 * removes the temporary files.
 */
final class InterruptHandler implements Cancellation, AutoCloseable {
    private static final long SHUTDOWN_WAIT_SECONDS = 10;

    private final Thread hook;
    private final CountDownLatch finished = new CountDownLatch(1);
    private volatile @Nullable SqlSession session;
    private volatile boolean interrupted;
    private volatile boolean committing;

    InterruptHandler(Console console, TemporaryFiles temporary) {
        this.hook = new Thread(() -> stop(console, temporary), "holdfast-interrupt");
        Runtime.getRuntime().addShutdownHook(hook);
    }

    @Override
    public void watch(SqlSession running) {
        session = running;
    }

    boolean isInterrupted() {
        return interrupted;
    }

    @Override
    public void check() {
        if (interrupted) {
            throw SqlState.QUERY_CANCELED.error("canceling statement due to user request");
        }
    }

    @Override
    public synchronized void beginCommit() {
        check();
        committing = true;
    }

    @Override
    public void close() {
        finished.countDown();
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            // The hook is running.
        }
    }

    private void stop(Console console, TemporaryFiles temporary) {
        SqlSession running = session;
        synchronized (this) {
            interrupted = true;
            if (running != null && !committing) {
                running.cancel();
            }
        }
        try {
            boolean ended =
                    running == null || finished.await(SHUTDOWN_WAIT_SECONDS, TimeUnit.SECONDS);
            console.stderr()
                    .println(
                            !committing
                                    ? "Interrupted. Nothing was kept."
                                    : ended
                                            ? "Interrupted after the commit had begun, which went on."
                                            : "Interrupted during the commit, which has kept every good row or none.");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        temporary.close();
    }
}
