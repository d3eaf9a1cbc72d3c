package dev.holdfast.core.store;

import dev.holdfast.core.error.SqlException;
import java.util.concurrent.locks.LockSupport;

/**
 * A task that a thread of its own repeats until it is stopped. Waiting allocates nothing, so a heap
 * that someone else has filled cannot end the thread.
 */
final class PeriodicTask {
    private final Thread thread;
    private final long pauseMillis;
    private final Runnable task;
    private volatile boolean stopRequested;

    PeriodicTask(String name, long pauseMillis, Runnable task) {
        this.thread = new Thread(this::repeat, name);
        this.pauseMillis = pauseMillis;
        this.task = task;
    }

    void start() {
        thread.setDaemon(true);
        thread.start();
    }

    /** Returns when the task has run for the last time. */
    void stop() {
        stopRequested = true;
        LockSupport.unpark(thread);
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private void repeat() {
        while (!stopRequested) {
            try {
                // An interrupt, which only code outside the engine would send, would end every
                // pause at once.
                Thread.interrupted();
                LockSupport.parkNanos(pauseMillis * 1_000_000);
                if (!stopRequested) {
                    task.run();
                }
            } catch (SqlException | OutOfMemoryError ignored) {
                // Nobody is here to be told. A writer meets the same fault and reports it.
            }
        }
    }
}
