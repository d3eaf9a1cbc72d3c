package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlSession;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Stops one JDBC statement's work, on request or when its time is up, and never that of the
 * session's other statements. The work may be many SQL statements, each of which forgets earlier
 * cancels as it starts, so the cancel is repeated until the work ends.
 */
final class Watchdog {
    private static final long REPEAT_MILLIS = 20;

    /** Its one thread exists only while there is something to time. */
    private static final class Clock {
        static final ScheduledThreadPoolExecutor TIMER =
                new ScheduledThreadPoolExecutor(
                        1,
                        task -> {
                            Thread thread = new Thread(task, "holdfast-jdbc-timeout");
                            thread.setDaemon(true);
                            return thread;
                        });

        static {
            TIMER.setRemoveOnCancelPolicy(true);
            TIMER.setKeepAliveTime(1, TimeUnit.SECONDS);
            TIMER.allowCoreThreadTimeOut(true);
        }
    }

    private final SqlSession session;
    private volatile boolean stopped;

    // Guarded by this object.
    private long run;
    private boolean running;
    private boolean timedOut;
    private @Nullable ScheduledFuture<?> alarm;

    Watchdog(SqlSession session) {
        this.session = session;
    }

    /** For the gaps between the work's statements. */
    void check() {
        if (stopped) {
            throw SqlState.QUERY_CANCELED.error("canceling statement due to user request");
        }
    }

    synchronized void cancel() {
        if (running && !stopped) {
            stopped = true;
            session.cancel();
            schedule(REPEAT_MILLIS);
        }
    }

    /** The error as a SQLTimeoutException, if the timeout is what caused it. */
    synchronized SQLException explain(SQLException error) {
        return timedOut && SqlState.QUERY_CANCELED.code().equals(error.getSQLState())
                ? new SQLTimeoutException(
                        "canceling statement due to statement timeout",
                        error.getSQLState(),
                        error.getCause())
                : error;
    }

    /** The caller holds the session's lock until {@link #finish}. A timeout of 0 is none. */
    synchronized void start(int timeoutSeconds) {
        run++;
        running = true;
        stopped = false;
        timedOut = false;
        if (timeoutSeconds > 0) {
            schedule(TimeUnit.SECONDS.toMillis(timeoutSeconds));
        }
    }

    synchronized void finish() {
        running = false;
        dropAlarm();
    }

    private void schedule(long delayMillis) {
        dropAlarm();
        long watched = run;
        alarm =
                Clock.TIMER.scheduleWithFixedDelay(
                        () -> ring(watched), delayMillis, REPEAT_MILLIS, TimeUnit.MILLISECONDS);
    }

    private synchronized void ring(long watched) {
        if (running && run == watched) {
            timedOut |= !stopped;
            stopped = true;
            session.cancel();
        }
    }

    private void dropAlarm() {
        if (alarm != null) {
            alarm.cancel(false);
            alarm = null;
        }
    }
}
