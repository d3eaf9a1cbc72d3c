package dev.holdfast.spark.shuffle;

import java.io.Serializable;
import org.apache.spark.sql.SparkSession;

/**
 * The sizes by which work is divided. No verdict depends on them; the settings let tests show that.
 *
 * @param keyChunkRows the rows whose keys lie in one chunk
 * @param rowChunkRows the contested rows in one chunk
 * @param shareBytes the keys that one task judges
 * @param broadcastBytes the keys of a parent that is still small
 * @param taskRows the contested rows that one task holds
 * @param rounds how often a chain of rows is followed by one more, before another way is taken
 * @param mostShares the tasks that one shuffle may have
 */
public record Limits(
        int keyChunkRows,
        int rowChunkRows,
        int shareBytes,
        int broadcastBytes,
        int taskRows,
        int rounds,
        int mostShares)
        implements Serializable {
    static Limits of(SparkSession spark) {
        return new Limits(
                setting(spark, "keyChunkRows", 1 << 20),
                // Larger arrays would each take whole regions of a small G1 heap.
                setting(spark, "rowChunkRows", 1 << 11),
                setting(spark, "shareBytes", 32 << 20),
                setting(spark, "broadcastBytes", 32 << 20),
                setting(spark, "taskRows", 100_000),
                setting(spark, "rounds", 32),
                setting(spark, "mostShares", 1 << 17));
    }

    private static int setting(SparkSession spark, String name, int otherwise) {
        return Integer.parseInt(
                spark.conf().get("spark.holdfast.internal." + name, Integer.toString(otherwise)));
    }
}
