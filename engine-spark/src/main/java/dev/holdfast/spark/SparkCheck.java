package dev.holdfast.spark;

import dev.holdfast.CheckSummary;
import dev.holdfast.spark.check.FrameEngine;
import dev.holdfast.sql.embed.EmbeddedCheck;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A check of DataFrames against a schema, with the verdicts of {@code holdfast check}. Rows count
 * in the order of their DataFrame, so of two that share a key the first is good.
 */
public final class SparkCheck implements AutoCloseable {
    private final FrameEngine engine;
    private final CheckSummary summary;

    private SparkCheck(FrameEngine engine, CheckSummary summary) {
        this.engine = engine;
        this.summary = summary;
    }

    /**
     * Runs a check to its end.
     *
     * @param schema the text of a script that creates the tables
     * @param tables a DataFrame for each table that is to be checked, by the table's name. They
     *     belong to one session, and must give the same rows each time that they are read.
     * @return what it has found, which the caller closes
     * @throws dev.holdfast.HoldfastException if it cannot run
     */
    public static SparkCheck run(String schema, Map<String, Dataset<Row>> tables) {
        if (tables.isEmpty()) {
            throw new IllegalArgumentException("there are no DataFrames to check");
        }
        FrameEngine engine = new FrameEngine(schema, tables);
        try {
            return new SparkCheck(
                    engine,
                    EmbeddedCheck.run(
                            "schema.sql", List.copyOf(tables.keySet()), engine, violation -> {}));
        } catch (RuntimeException | Error e) {
            engine.close();
            throw e;
        }
    }

    /** {@return the counts of rows and of broken rules, and the rules that were not checked} */
    public CheckSummary summary() {
        return summary;
    }

    /**
     * {@return the rows of a table's DataFrame that break no rule, with its columns and values}
     *
     * @param table as it was named to {@link #run}
     */
    public Dataset<Row> goodRows(String table) {
        return engine.goodRows(table);
    }

    /**
     * {@return a row for each rule that a row breaks, and for each violation of an assertion} Its
     * columns are {@code table}, {@code file}, {@code line}, {@code rule}, {@code sqlstate}, {@code
     * columns}, {@code values}, {@code message} and {@code knock_on}. The file is null, and the
     * line is the row's number in its DataFrame, from 1.
     */
    public Dataset<Row> violations() {
        return engine.violations();
    }

    /** Frees what the check has in Spark's cache. Its DataFrames would then be computed anew. */
    @Override
    public void close() {
        engine.close();
    }
}
