package dev.holdfast.spark.keys;

import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.spark.input.Landmarks;
import dev.holdfast.spark.input.Split;
import dev.holdfast.spark.input.SplitBatch;
import dev.holdfast.spark.task.KeyRule;
import dev.holdfast.spark.task.TaskSetup;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.roaringbitmap.RoaringBitmap;
import scala.Tuple2;

/** The rows of one split whose fate is open or bears on another's, by their lines in the split. */
public final class ChosenLines {
    private final RoaringBitmap lines = new RoaringBitmap();
    private final Map<Integer, RoaringBitmap> unsure = new HashMap<>();
    private final Set<Integer> whole;
    private Landmarks landmarks = new Landmarks();
    private long rows;

    /** {@code whole} has the OIDs of the tables in which every row is contested. */
    ChosenLines(Iterator<Tuple2<byte[][], byte[]>> chunks, Set<Integer> whole) {
        this.whole = whole;
        while (chunks.hasNext()) {
            Tuple2<byte[][], byte[]> next = chunks.next();
            KeyChunk chunk = new KeyChunk(next._1());
            Marks marks = Marks.of(next._2());
            RoaringBitmap all = chunk.lines();
            rows += all.getLongCardinality();
            lines.or(
                    RoaringBitmap.addOffset(
                            whole.contains(chunk.table)
                                    ? all
                                    : RoaringBitmap.or(marks.contested, marks.alike),
                            chunk.linesBefore));
            marks.unsure.forEach(
                    (rule, own) ->
                            unsure.computeIfAbsent(rule, first -> new RoaringBitmap())
                                    .or(RoaringBitmap.addOffset(own, chunk.linesBefore)));
            if (chunk.outcome().length > 0) {
                landmarks = chunk.landmarks();
            }
        }
    }

    public long count() {
        return lines.getLongCardinality();
    }

    public boolean contains(int line) {
        return lines.contains(line);
    }

    /** If not, any parent that the row has under a foreign key is itself among the chosen rows. */
    public boolean isSureOfParent(int line, KeyRule rule) {
        RoaringBitmap doubted = unsure.get(rule.oid());
        return !whole.contains(rule.parentOid()) && (doubted == null || !doubted.contains(line));
    }

    /** Reads these rows, and perhaps others. */
    public void read(
            Split split, TaskSetup setup, WriteContext context, Consumer<SplitBatch> sink) {
        // Going to each row takes longer than reading on, unless there are few.
        if (count() > rows / 8) {
            split.readAll(setup, context, new Landmarks(), sink);
        } else {
            split.readSome(setup, context, lines, landmarks, sink);
        }
    }
}
