package dev.holdfast.spark.check;

import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.spark.input.FrameSplit;
import dev.holdfast.spark.input.Landmarks;
import dev.holdfast.spark.input.Split;
import dev.holdfast.spark.input.SplitBatch;
import dev.holdfast.spark.task.TaskSetup;
import dev.holdfast.spark.verdict.Rejection;
import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import java.util.Set;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.roaringbitmap.RoaringBitmap;

/** Reads the splits of some tables once more, and tells their good rows from the rejected ones. */
final class GoodRows {
    /** The work on one split. It is given the rows in order, and then gives its results. */
    interface Consumer<R> {
        /** {@code good} are the indexes of the rows that would be stored. */
        void accept(SplitBatch batch, int[] good);

        Iterator<R> finish();
    }

    interface Work<R> extends Serializable {
        Consumer<R> start(Split split, WriteContext context);
    }

    private final TaskSetup setup;
    private final JavaRDD<Split> splits;
    private final JavaRDD<byte[][]> rejections;

    GoodRows(TaskSetup setup, JavaRDD<Split> splits, JavaRDD<byte[][]> rejections) {
        this.setup = setup;
        this.splits = splits;
        this.rejections = rejections;
    }

    /** Leaves out the rows that the schema has stored. */
    <R> JavaRDD<R> read(Set<Integer> tables, Work<R> work) {
        TaskSetup shared = setup;
        Set<Integer> wanted = Set.copyOf(tables);
        return splits.zipPartitions(
                rejections,
                (one, chunks) -> {
                    Split split = one.next();
                    return split.isStored() || !wanted.contains(split.table())
                            ? Collections.<R>emptyIterator()
                            : read(split, chunks, shared, work);
                });
    }

    /** The good rows of a table's DataFrame, as that has them. */
    JavaRDD<InternalRow> ofFrame(int table) {
        return splits.zipPartitions(
                rejections,
                (one, chunks) ->
                        one.next() instanceof FrameSplit split && split.table() == table
                                ? split.rowsWithout(Rejection.linesIn(split, chunks))
                                : Collections.<InternalRow>emptyIterator());
    }

    private static <R> Iterator<R> read(
            Split split, Iterator<byte[][]> chunks, TaskSetup setup, Work<R> work) {
        RoaringBitmap rejected = Rejection.linesIn(split, chunks);
        return setup.run(
                context -> {
                    Consumer<R> consumer = work.start(split, context);
                    split.readAll(
                            setup,
                            context,
                            new Landmarks(),
                            batch ->
                                    consumer.accept(
                                            batch,
                                            batch.indexes(line -> !rejected.contains(line))));
                    return consumer.finish();
                });
    }
}
