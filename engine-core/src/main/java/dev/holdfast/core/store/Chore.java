package dev.holdfast.core.store;

import dev.holdfast.core.error.SqlException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** A task that a thread of its own repeats until it is stopped. */
final class Chore {
    private final Semaphore stopRequested = new Semaphore(0);
    private final Semaphore stopped = new Semaphore(0);
    private final String name;
    private final long pauseMillis;
    private final Runnable task;

    Chore(String name, long pauseMillis, Runnable task) {
        this.name = name;
        this.pauseMillis = pauseMillis;
        this.task = task;
    }

    void start() {
        Thread thread = new Thread(this::repeat, name);
        thread.setDaemon(true);
        thread.start();
    }

    /** Returns when the task has run for the last time. */
    void stop() {
        stopRequested.release();
        stopped.acquireUninterruptibly();
    }

    private void repeat() {
        try {
            while (!pause()) {
                try {
                    task.run();
                } catch (SqlException | OutOfMemoryError ignored) {
                    // Nobody is here to be told. A writer meets the same fault and reports it.
                }
            }
        } finally {
            stopped.release();
        }
    }

    /** Returns whether to stop. An interrupt, which only a stranger would send, is no reason to. */
    private boolean pause() {
        try {
            return stopRequested.tryAcquire(pauseMillis, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            return false;
        }
    }
}
