package dev.holdfast.spark.input;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.load.files.SingleFileScan;
import dev.holdfast.exec.load.reject.CheckedBatch;
import dev.holdfast.exec.load.reject.PartitionFiles;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.exec.write.WritePipeline;
import dev.holdfast.spark.task.TaskSetup;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;

/** Takes a split's batches through the steps of the write pipeline that need no other rows. */
final class RowChecker {
    final TableDef table;
    final TaskSetup setup;
    final WriteContext context;

    private final Consumer<SplitBatch> sink;
    private final Map<List<?>, WritePipeline> pipelines = new HashMap<>();
    private int[] lines = {};

    RowChecker(TableDef table, TaskSetup setup, WriteContext context, Consumer<SplitBatch> sink) {
        this.table = table;
        this.setup = setup;
        this.context = context;
        this.sink = sink;
        context.tables().lockRows(table);
    }

    /** Takes the rows of a file whose lines follow so many of the split's. */
    SingleFileScan.Sink sink(SingleFileScan file, long linesBefore, boolean fillsDefaults) {
        for (ColumnDef column : table.writableColumns()) {
            if (!setup.canComputeDefault(table, column)
                    && (fillsDefaults || !file.columns().contains(column))) {
                throw SqlState.FEATURE_NOT_SUPPORTED
                        .error(
                                "the default of column \""
                                        + column.name()
                                        + "\" of table \""
                                        + table.name()
                                        + "\" may read other rows, which is not supported on Spark")
                        .withHint(
                                "Give the column in CSV or Parquet, or take the default out of the schema.");
            }
        }
        TableDef partition = file.partition();
        PartitionFiles bound =
                partition == null ? null : new PartitionFiles(table, line -> partition, context);
        return (columns, types, input) -> {
            int size = input.values().size();
            if (linesBefore + input.line(size - 1) > Integer.MAX_VALUE) {
                throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                        "a file cannot have more than " + Integer.MAX_VALUE + " lines");
            }
            lines = lines.length < size ? new int[size] : lines;
            int first = (int) (linesBefore + input.line(0));
            boolean dense = input.line(size - 1) - input.line(0) == size - 1;
            for (int index = 0; index < size; index++) {
                lines[index] = dense ? first + index : (int) (linesBefore + input.line(index));
            }
            WritePipeline pipeline =
                    pipelines.computeIfAbsent(
                            List.of(columns, types),
                            shape -> WritePipeline.forInsert(context, table, columns, types));
            CheckedBatch checked = new CheckedBatch(pipeline, table, input, context);
            if (bound != null) {
                checked.requireWithin(bound);
            }
            give(new SplitBatch(checked.rows(), lines, checked));
        };
    }

    void give(SplitBatch batch) {
        if (TaskContext.get().isInterrupted()) {
            throw new TaskKilledException();
        }
        sink.accept(batch);
    }
}
