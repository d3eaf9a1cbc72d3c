package dev.holdfast.spark.input;

import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.spark.task.TaskSetup;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.roaringbitmap.RoaringBitmap;

/** Rows of one table that one task reads. */
public abstract sealed class Split implements Serializable
        permits FileSplit, FrameSplit, StoredSplit {
    final int table;

    /** These three are set by the driver, from what a first reading has shown. */
    long linesBefore;

    Map<Integer, Long> earlierDraws = Map.of();
    boolean draws;

    Split(int table) {
        this.table = table;
    }

    /** The OID of its table. */
    public final int table() {
        return table;
    }

    /** What is added to one of its lines to give the line in its table's whole input. */
    public final long linesBefore() {
        return linesBefore;
    }

    /** Whether its rows are those that the schema has stored, which are there to stay. */
    public final boolean isStored() {
        return this instanceof StoredSplit;
    }

    /** Reads every row, and fills {@code landmarks}. */
    public final SplitReading readAll(
            TaskSetup setup, WriteContext context, Landmarks landmarks, Consumer<SplitBatch> sink) {
        SequenceDraws sequences = new SequenceDraws(earlierDraws, context);
        List<FileReading> files =
                read(
                        new RowChecker(context.catalog().table(table), setup, context, sink),
                        landmarks);
        return new SplitReading(files, sequences.counts(), null, false);
    }

    /** Reads at least the rows on some lines. */
    public final void readSome(
            TaskSetup setup,
            WriteContext context,
            RoaringBitmap lines,
            Landmarks landmarks,
            Consumer<SplitBatch> sink) {
        // A row's values from a sequence depend on all the rows before it.
        if (this instanceof FileSplit files && !draws) {
            files.read(
                    new RowChecker(context.catalog().table(table), setup, context, sink),
                    lines,
                    landmarks);
        } else {
            readAll(setup, context, new Landmarks(), sink);
        }
    }

    abstract List<FileReading> read(RowChecker checker, Landmarks landmarks);
}
