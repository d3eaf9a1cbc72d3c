package dev.holdfast.core.parallel;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks on the calling thread and on any of the JVM's common pool that is free. The caller
 * waits only for tasks that have started, so a busy pool costs nothing but the speed-up.
 */
public final class Tasks {
    private static final int CORES = Runtime.getRuntime().availableProcessors();

    private final List<Runnable> tasks;
    private final @Nullable Throwable[] failures;
    private final AtomicInteger next = new AtomicInteger();
    private final Semaphore finished = new Semaphore(0);

    private Tasks(List<Runnable> tasks) {
        this.tasks = tasks;
        this.failures = new Throwable[tasks.size()];
    }

    /**
     * Returns when all have ended, and then throws the failure of the first in the list that
     * failed.
     */
    public static void runAll(List<Runnable> tasks) {
        Tasks all = new Tasks(tasks);
        for (int helper = 0; helper < Math.min(CORES, tasks.size()) - 1; helper++) {
            ForkJoinPool.commonPool().execute(all::work);
        }
        all.work();
        all.finished.acquireUninterruptibly(tasks.size());
        for (Throwable failure : all.failures) {
            if (failure instanceof Error error) {
                throw error;
            } else if (failure != null) {
                throw (RuntimeException) failure;
            }
        }
    }

    /** Runs {@code task} once for each number below {@code count}. */
    public static void runAll(int count, IntConsumer task) {
        if (count == 1) {
            task.accept(0);
            return;
        }
        List<Runnable> tasks = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            int number = i;
            tasks.add(() -> task.accept(number));
        }
        runAll(tasks);
    }

    /**
     * Among how many threads files are read and checked. No result may depend on it; the property
     * lets tests show that.
     */
    public static int threads() {
        return Math.max(1, Integer.getInteger("holdfast.threads", CORES));
    }

    private void work() {
        for (int task = next.getAndIncrement();
                task < tasks.size();
                task = next.getAndIncrement()) {
            try {
                tasks.get(task).run();
            } catch (RuntimeException | Error e) {
                failures[task] = e;
            } finally {
                finished.release();
            }
        }
    }
}
