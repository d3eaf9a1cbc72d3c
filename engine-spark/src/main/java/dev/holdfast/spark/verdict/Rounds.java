package dev.holdfast.spark.verdict;

import dev.holdfast.spark.input.CheckInput;
import dev.holdfast.spark.input.Places;
import dev.holdfast.spark.keys.ChosenLines;
import dev.holdfast.spark.shuffle.Cluster;
import dev.holdfast.spark.shuffle.Exchange;
import dev.holdfast.spark.task.CheckPlan;
import dev.holdfast.spark.task.TaskSetup;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;

/**
 * Takes the contested rows of all chunks to the fates that one load would give them, and to their
 * causes.
 */
public final class Rounds {
    /** What a task does to some rows. */
    private interface Step extends Serializable {
        void apply(List<ContestedRow> rows);
    }

    private interface Choice extends Serializable {
        boolean includes(ContestedRow row);
    }

    private final Cluster cluster;
    private final CheckPlan plan;
    private final long total;

    /** The {@link ContestedRow}s of each chunk. */
    private JavaRDD<byte[]> rows;

    /** Those of earlier rounds, which stay cached until {@link #rows} have been computed. */
    private final List<JavaRDD<byte[]>> earlier = new ArrayList<>();

    private Rounds(Cluster cluster, CheckPlan plan, JavaRDD<byte[]> rows) {
        this.cluster = cluster;
        this.plan = plan;
        this.rows = rows;
        this.total = count(row -> true);
    }

    /**
     * Returns the chunks of {@link Rejection}s, in the order of a report, and in the partitions of
     * their splits.
     */
    public static JavaRDD<byte[][]> run(
            Cluster cluster,
            CheckPlan plan,
            TaskSetup setup,
            CheckInput input,
            JavaRDD<ChosenLines> chosen) {
        int chunkRows = cluster.limits().rowChunkRows();
        JavaRDD<byte[][]> chunks =
                cluster.cache(
                        input.splits()
                                .zipPartitions(
                                        chosen,
                                        (split, lines) ->
                                                ContestedChunk.read(
                                                        split.next(),
                                                        lines.next(),
                                                        plan,
                                                        setup,
                                                        chunkRows)));
        Rounds rounds = new Rounds(cluster, plan, chunks.map(chunk -> chunk[ContestedChunk.ROWS]));
        if (rounds.total > cluster.limits().taskRows()) {
            rounds.settleFates();
            rounds.findCauses();
        } else if (rounds.total > 0) {
            rounds.inOneTask(row -> true, all -> settleAll(all, plan));
        }
        Places places = input.places();
        return cluster.cache(
                chunks.zip(rounds.rows)
                        .mapPartitions(own -> Explainer.run(own, plan, setup, places)));
    }

    /** A few rows are sooner settled without any round. */
    private static void settleAll(List<ContestedRow> rows, CheckPlan plan) {
        List<KeyUse> uses = ContestedRow.usesOf(rows);
        KeyMeeting.meet(uses);
        for (int stage = 0; stage < plan.stages(); stage++) {
            OpenRows.settle(rows, stage, plan);
            KeyMeeting.meet(uses);
        }
        CauseTracer.trace(rows, plan);
    }

    private void settleFates() {
        CheckPlan shared = plan;
        meetAfter(all -> {});
        long open =
                repeat(
                        all -> all.forEach(row -> row.settleIfSure(shared)),
                        row -> row.fate == Fate.OPEN);
        for (int stage = 0; open > 0 && stage < plan.stages(); stage++) {
            int own = stage;
            inOneTask(
                    row -> OpenRows.isIn(row, own, shared),
                    all -> OpenRows.settle(all, own, shared));
            meetAfter(all -> {});
        }
    }

    private void findCauses() {
        CheckPlan shared = plan;
        if (count(row -> row.awaitsCause(shared)) > 0
                && repeat(
                                all -> all.forEach(row -> row.cause = row.findCause(shared)),
                                row -> CauseTracer.needs(row, shared))
                        > 0) {
            inOneTask(row -> CauseTracer.needs(row, shared), all -> CauseTracer.trace(all, shared));
        }
    }

    /**
     * Makes rounds while that helps, and too many rows are left for one task. Returns how many are
     * left.
     */
    private long repeat(Step step, Choice unfinished) {
        long left = count(unfinished);
        long before = Long.MAX_VALUE;
        for (int round = 0;
                left > cluster.limits().taskRows()
                        && left < before
                        && round < cluster.limits().rounds();
                round++) {
            meetAfter(step);
            before = left;
            left = count(unfinished);
        }
        return left;
    }

    /** Changes each row by what it knows, and then tells it of the others. */
    private void meetAfter(Step step) {
        int shares = cluster.shares(total, cluster.limits().taskRows());
        JavaPairRDD<Long, byte[][]> questions =
                Exchange.send(
                        rows, (chunk, out) -> KeyMeeting.ask(after(step, chunk), shares, out));
        replaceRows(
                Exchange.receive(
                        rows,
                        Exchange.answer(questions, shares, KeyMeeting::answer),
                        (chunk, answers) -> {
                            List<ContestedRow> own = after(step, chunk);
                            KeyMeeting.learn(own, answers);
                            return ContestedRow.toBytes(own);
                        }));
    }

    /**
     * Brings some rows together, in the order of a report, and takes them back as the step leaves
     * them.
     */
    private void inOneTask(Choice choice, Step step) {
        JavaPairRDD<Long, byte[][]> gathered =
                Exchange.send(
                        rows,
                        (chunk, out) -> {
                            List<ContestedRow> chosen =
                                    ContestedRow.readAll(chunk).stream()
                                            .filter(choice::includes)
                                            .toList();
                            if (!chosen.isEmpty()) {
                                out.toShare(0, 0, ContestedRow.toBytes(chosen));
                            }
                        });
        JavaPairRDD<Long, byte[][]> changed =
                Exchange.answer(
                        gathered,
                        1,
                        (messages, out) -> {
                            List<List<ContestedRow>> all =
                                    messages.stream()
                                            .map(message -> ContestedRow.readAll(message.body()))
                                            .toList();
                            step.apply(all.stream().flatMap(List::stream).toList());
                            for (int i = 0; i < all.size(); i++) {
                                out.toChunk(
                                        messages.get(i).sender(),
                                        0,
                                        ContestedRow.toBytes(all.get(i)));
                            }
                        });
        replaceRows(
                Exchange.receive(
                        rows,
                        changed,
                        (chunk, answers) -> {
                            if (answers.isEmpty()) {
                                return chunk;
                            }
                            Iterator<ContestedRow> back =
                                    ContestedRow.readAll(answers.get(0).body()).iterator();
                            return ContestedRow.toBytes(
                                    ContestedRow.readAll(chunk).stream()
                                            .map(row -> choice.includes(row) ? back.next() : row)
                                            .toList());
                        }));
    }

    private void replaceRows(JavaRDD<byte[]> next) {
        earlier.add(rows);
        rows = cluster.cache(next);
    }

    private long count(Choice choice) {
        long count =
                rows.map(
                                chunk ->
                                        ContestedRow.readAll(chunk).stream()
                                                .filter(choice::includes)
                                                .count())
                        .fold(0L, Long::sum);
        earlier.forEach(old -> old.unpersist(false));
        earlier.clear();
        return count;
    }

    private static List<ContestedRow> after(Step step, byte[] chunk) {
        List<ContestedRow> own = ContestedRow.readAll(chunk);
        step.apply(own);
        return own;
    }
}
