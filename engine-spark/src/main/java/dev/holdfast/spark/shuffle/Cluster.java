package dev.holdfast.spark.shuffle;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;

/** The driver's hold on Spark for one check. Closing it frees all that the check has cached. */
public final class Cluster implements AutoCloseable {
    /** What a task does with its one argument. */
    public interface Work<A, R> extends Serializable {
        R apply(A argument);
    }

    private final SparkSession spark;
    private final JavaSparkContext context;
    private final Limits limits;
    private final List<Runnable> cleanups = new ArrayList<>();

    public Cluster(SparkSession spark) {
        this.spark = spark;
        this.context = JavaSparkContext.fromSparkContext(spark.sparkContext());
        this.limits = Limits.of(spark);
    }

    public SparkSession spark() {
        return spark;
    }

    public JavaSparkContext context() {
        return context;
    }

    public Limits limits() {
        return limits;
    }

    /** Among how many tasks to divide an amount, of which each should get at most {@code most}. */
    public int shares(long amount, long most) {
        long needed = (amount + most - 1) / Math.max(1, most);
        // What is worth dividing at all is worth a task for each core.
        long useful = Math.min(context.defaultParallelism(), amount * 16 / Math.max(1, most));
        return (int) Math.max(1, Math.min(limits.mostShares(), Math.max(needed, useful)));
    }

    public <T> JavaRDD<T> cache(JavaRDD<T> rdd) {
        cleanups.add(() -> rdd.unpersist(false));
        return rdd.persist(StorageLevel.MEMORY_AND_DISK());
    }

    public <T> Broadcast<T> broadcast(T value) {
        Broadcast<T> shared = context.broadcast(value);
        cleanups.add(() -> shared.unpersist(false));
        return shared;
    }

    /** An RDD with a partition for each value. */
    public <T extends Serializable> JavaRDD<T> distribute(List<T> values, Class<T> type) {
        return context.parallelize(values.stream().map(Bytes::of).toList(), values.size())
                .map(bytes -> Bytes.object(bytes, type));
    }

    /** Runs a task for each argument, and returns their results in order. */
    public <A extends Serializable, R extends Serializable> List<R> runAll(
            List<A> arguments, Class<A> argumentType, Class<R> resultType, Work<A, R> work) {
        if (arguments.isEmpty()) {
            return List.of();
        }
        return distribute(arguments, argumentType)
                .map(argument -> Bytes.of(work.apply(argument)))
                .collect()
                .stream()
                .map(bytes -> Bytes.object(bytes, resultType))
                .toList();
    }

    @Override
    public void close() {
        if (!context.sc().isStopped()) {
            cleanups.forEach(Runnable::run);
        }
        cleanups.clear();
    }
}
