package dev.holdfast.testing;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** The named connections of a script, and the statements in which they are blocked. */
final class Interleaving {

    private final SltDatabase database;
    private final Map<String, SltDatabase.Client> connections = new HashMap<>();
    private final Map<String, FutureTask<Boolean>> blocked = new HashMap<>();

    Interleaving(SltDatabase database) {
        this.database = database;
    }

    /** A statement that blocks by mistake fails after a while instead of hanging the test. */
    SltDatabase.Client connection(String name) {
        return connections.computeIfAbsent(
                name,
                absent -> {
                    SltDatabase.Client sql = database.connect();
                    sql.run("SET lock_timeout = '30s'");
                    return sql;
                });
    }

    /** Starts a step on a thread of its own, and returns once it waits for another transaction. */
    void block(String name, Consumer<SltDatabase.Client> step) {
        SltDatabase.Client sql = connection(name);
        FutureTask<Boolean> outcome = new FutureTask<>(() -> step.accept(sql), true);
        blocked.put(name, outcome);
        new Thread(outcome, "connection " + name).start();
        requireBlocked(name);
    }

    /** Fails if a blocked statement has ended. */
    void requireStillBlocked() {
        blocked.keySet().forEach(this::requireBlocked);
    }

    /** Waits for a blocked step to end, and throws what it threw. */
    void resume(String name) {
        try {
            Objects.requireNonNull(blocked.remove(name), name + " is not blocked").get();
        } catch (ExecutionException | InterruptedException e) {
            throw new AssertionError(name + " resumed, and: " + e.getMessage(), e);
        }
    }

    boolean anyBlocked() {
        return !blocked.isEmpty();
    }

    private void requireBlocked(String name) {

        while (!Waiting.isWaiting(connection(name).session())) {
            if (blocked.get(name).isDone()) {
                throw new AssertionError(name + " should be blocked, but its statement has ended");
            }
            LockSupport.parkNanos(200_000);
        }
    }
}
