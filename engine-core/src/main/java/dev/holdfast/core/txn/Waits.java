package dev.holdfast.core.txn;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;

/** The one place where a transaction waits for others, and so where deadlocks are found. */
final class Waits {
    /** How often a waiter looks for a cancel or a timeout. */
    private static final long POLL_MILLIS = 10;

    /**
     * @param yieldable the command that the waiter would undo to end a deadlock, if any
     */
    private record Wait(Blocker blocker, int yieldable) {}

    /** {@code waiter} waits for the first transaction of {@code link}. */
    private record Edge(Transaction waiter, Blocker link) {}

    private final AtomicInteger waiters = new AtomicInteger();

    /** A waiter that is taken out of here is thereby told to give way. */
    private final Map<Transaction, Wait> waiting = new HashMap<>();

    synchronized void await(Transaction waiter, Blocker blocker, int yieldable) {
        Interrupts interrupts = waiter.interrupts();
        long startedAt = interrupts.startWait(blocker);
        waiters.incrementAndGet();
        waiting.put(waiter, new Wait(blocker, yieldable));
        try {
            // Only a new wait can close a cycle.
            breakCyclesThrough(waiter);
            while (blocker.stillBlocks()) {
                if (!waiting.containsKey(waiter)) {
                    throw new WriteConflict(blocker, false);
                }
                interrupts.checkWait(startedAt);

                wait(POLL_MILLIS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw SqlState.QUERY_CANCELED.error(
                    "canceling statement because its thread was interrupted");
        } finally {
            waiting.remove(waiter);
            interrupts.endWait(startedAt);
            waiters.decrementAndGet();
        }
    }

    void wakeWaitersOf(Transaction transaction) {
        transaction.progress.incrementAndGet();
        if (waiters.get() > 0) {
            synchronized (this) {
                notifyAll();
            }
        }
    }

    private void breakCyclesThrough(Transaction start) {
        for (List<Blocker> cycle = cycleThrough(start);
                !cycle.isEmpty();
                cycle = cycleThrough(start)) {
            waiting.remove(
                    cycle.stream()
                            .filter(this::wouldYield)
                            .findFirst()
                            .orElseThrow(Waits::deadlock)
                            .transaction());
            notifyAll();
        }
    }

    private boolean wouldYield(Blocker link) {
        return link.command() != Blocker.NO_COMMAND
                && link.command()
                        == Objects.requireNonNull(waiting.get(link.transaction())).yieldable;
    }

    /** The links of a shortest chain of waits that leads from a transaction back to it, or none. */
    private List<Blocker> cycleThrough(Transaction start) {
        Map<Transaction, Edge> reachedBy = new HashMap<>();
        ArrayDeque<Transaction> queue = new ArrayDeque<>(List.of(start));
        while (!queue.isEmpty() && !reachedBy.containsKey(start)) {
            Transaction waiter = queue.remove();
            Wait wait = waiting.get(waiter);
            for (Blocker link = wait != null && wait.blocker.stillBlocks() ? wait.blocker : null;
                    link != null;
                    link = link.next()) {
                if (reachedBy.putIfAbsent(link.transaction(), new Edge(waiter, link)) == null) {
                    queue.add(link.transaction());
                }
            }
        }
        List<Blocker> cycle = new ArrayList<>();
        for (Edge edge = reachedBy.get(start);
                edge != null;
                edge = edge.waiter == start ? null : reachedBy.get(edge.waiter)) {
            cycle.add(edge.link);
        }
        return cycle;
    }

    private static SqlException deadlock() {
        return SqlState.DEADLOCK_DETECTED
                .error("deadlock detected")
                .withDetail("This transaction waits for another that in turn waits for it.")
                .withHint("Run the transaction again.");
    }
}
