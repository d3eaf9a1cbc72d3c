package dev.holdfast.core.txn;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What can stop a session's statement from outside: a cancel, a timeout, or a shutdown. */
public final class Interrupts implements Cancellation.Source {

    private volatile @Nullable SqlException stop;
    private volatile boolean shutDown;
    private volatile boolean cancelPending;
    private long deadline;
    private boolean timed;
    private boolean paused;
    private long pausedAt;

    private long lockTimeoutMillis;

    /**
     * Whom the statement last waited for. A waiter that looks again and finds one of them goes on
     * with the same wait.
     */
    private @Nullable Blocker lastAwaited;

    /** How long that wait has lasted, not counting the time since it last looked. */
    private long waitedNanos;

    /** Starts a statement. A timeout of 0 is none. */
    public void arm(long statementTimeoutMillis, long lockTimeoutMillis) {
        this.stop = null;
        this.paused = false;
        this.lastAwaited = null;
        this.timed = statementTimeoutMillis > 0;
        this.deadline =
                timed
                        ? System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(statementTimeoutMillis)
                        : 0;
        this.lockTimeoutMillis = lockTimeoutMillis;
    }

    /** Stops the statement's clock until {@link #resume}. */
    public void pause() {
        if (timed && !paused) {
            paused = true;
            pausedAt = System.nanoTime();
        }
    }

    public void resume() {
        if (paused) {
            paused = false;
            deadline += System.nanoTime() - pausedAt;
        }
    }

    /** Stops the running statement, from any thread. */
    public void cancel() {
        stop = SqlState.QUERY_CANCELED.error("canceling statement due to user request");
    }

    /** As {@link #cancel}, but a cancel that comes between two statements stops the second. */
    public void cancelRunningOrNext() {
        cancelPending = true;
    }

    /** Forgets a cancel that came when there was nothing to stop. */
    public void withdrawCancel() {
        cancelPending = false;
        stop = null;
    }

    /** Stops the running statement and all later ones, from any thread. */
    public void shutDown() {
        shutDown = true;
    }

    /** Called once per batch and during waits. */
    @Override
    public void check() {
        if (shutDown) {
            throw SqlState.ADMIN_SHUTDOWN.error("the session was closed");
        }
        if (cancelPending) {
            cancelPending = false;
            cancel();
        }
        SqlException reason = stop;
        if (reason != null) {
            throw reason;
        }
        if (timed && System.nanoTime() - deadline > 0) {
            throw SqlState.QUERY_CANCELED.error("canceling statement due to statement timeout");
        }
    }

    /** Returns the time. */
    long startWait(Blocker blocker) {
        if (lastAwaited == null || !lastAwaited.overlaps(blocker)) {
            waitedNanos = 0;
        }
        lastAwaited = blocker;
        return System.nanoTime();
    }

    void endWait(long startedAt) {
        waitedNanos += System.nanoTime() - startedAt;
    }

    void checkWait(long startedAt) {
        check();
        if (lockTimeoutMillis > 0
                && TimeUnit.NANOSECONDS.toMillis(waitedNanos + System.nanoTime() - startedAt)
                        >= lockTimeoutMillis) {
            throw SqlState.LOCK_NOT_AVAILABLE.error("canceling statement due to lock timeout");
        }
    }
}
