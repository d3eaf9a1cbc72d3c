package dev.holdfast.spark.keys;

import dev.holdfast.spark.input.CheckInput;
import dev.holdfast.spark.shuffle.Bytes;
import dev.holdfast.spark.shuffle.Cluster;
import dev.holdfast.spark.shuffle.Exchange;
import dev.holdfast.spark.task.CheckPlan;
import dev.holdfast.spark.task.KeyRule;
import dev.holdfast.spark.task.TablePlan;
import dev.holdfast.spark.task.TaskSetup;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;

/**
 * Finds the contested rows of all splits: those that are bad by themselves, share the hash of a
 * unique key, or are not sure of a parent that is uncontested. Every other row is good.
 */
public final class ContestedSearch {

    private final Cluster cluster;
    private final CheckPlan plan;
    private final Map<Integer, Long> blockBytes = new HashMap<>();
    private final Map<Integer, Integer> chunksOfTables = new HashMap<>();

    /** The OIDs of the tables in which every row is contested. */
    private final Set<Integer> whole = new HashSet<>();

    private final JavaRDD<byte[][]> chunks;

    /** The {@link Marks} of each chunk. */
    private JavaRDD<byte[]> marks;

    private ContestedSearch(
            Cluster cluster,
            CheckPlan plan,
            JavaRDD<byte[][]> chunks,
            List<KeyPass.Outcome> outcomes) {
        this.cluster = cluster;
        this.plan = plan;
        this.chunks = chunks;
        for (KeyPass.Outcome outcome : outcomes) {
            outcome.blockBytes()
                    .forEach((block, bytes) -> blockBytes.merge(block, bytes, Long::sum));
            chunksOfTables.merge(outcome.table(), outcome.chunks(), Integer::sum);
        }
        for (TablePlan table : plan.tables()) {
            // Rows that share the equality columns of an exclusion are the rule, not the exception.
            if (table.rules().stream().anyMatch(rule -> !rule.isReference() && !rule.equality())) {
                contestWhole(table);
            }
        }
        this.marks = findShared();
    }

    /**
     * Reads the input, which then knows its files. Returns one element for each split, in a task.
     */
    public static JavaRDD<ChosenLines> run(
            Cluster cluster, CheckPlan plan, TaskSetup setup, CheckInput input) {
        int chunkRows = cluster.limits().keyChunkRows();
        while (true) {
            JavaRDD<byte[][]> chunks =
                    cluster.cache(
                            input.splits()
                                    .flatMap(split -> KeyPass.run(split, plan, setup, chunkRows)));
            List<KeyPass.Outcome> outcomes =
                    chunks
                            .map(chunk -> new KeyChunk(chunk).outcome())
                            .filter(outcome -> outcome.length > 0)
                            .collect()
                            .stream()
                            .map(outcome -> Bytes.object(outcome, KeyPass.Outcome.class))
                            .toList();
            if (input.accept(outcomes.stream().map(KeyPass.Outcome::reading).toList())) {
                return new ContestedSearch(cluster, plan, chunks, outcomes).followReferences();
            }
            chunks.unpersist(false);
        }
    }

    private JavaRDD<byte[]> findShared() {
        List<Integer> blocks = new ArrayList<>();
        for (TablePlan table : plan.tables()) {
            if (!whole.contains(table.oid()) && chunksOfTables.getOrDefault(table.oid(), 0) > 1) {
                table.rules().stream()
                        .filter(rule -> !rule.isReference())
                        .forEach(rule -> blocks.add(KeyChunk.hashesOf(rule.oid())));
            }
        }
        if (blocks.isEmpty()) {
            return chunks.map(chunk -> Marks.gather(new KeyChunk(chunk), List.of()));
        }
        int shares = sharesFor(blocks);
        return receive(
                Exchange.answer(
                        Exchange.send(
                                chunks,
                                (chunk, out) ->
                                        KeyMessages.sendHashes(
                                                new KeyChunk(chunk), blocks, shares, out)),
                        shares,
                        KeyMessages::answerShared));
    }

    private JavaRDD<ChosenLines> followReferences() {
        for (int level = 0; level < plan.levels(); level++) {
            follow(referencesAt(level, false));
            // Tables that refer to one another may have to pass the marks around many times.
            Map<Integer, Long> counts = Map.of();
            for (int round = 0; !referencesAt(level, true).isEmpty(); round++) {
                Map<Integer, Long> before = counts;
                Map<Integer, Long> now = countContested();
                List<KeyRule> changed =
                        referencesAt(level, true).stream()
                                .filter(
                                        rule ->
                                                !Objects.equals(
                                                        before.get(rule.parentOid()),
                                                        now.getOrDefault(rule.parentOid(), 0L)))
                                .toList();
                if (changed.isEmpty()) {
                    break;
                } else if (round < cluster.limits().rounds()) {
                    follow(changed);
                } else {
                    changed.forEach(rule -> contestWhole(plan.table(rule.parentOid())));
                }
                counts = now;
            }
        }
        Set<Integer> all = Set.copyOf(whole);
        return chunks.zip(marks)
                .mapPartitions(own -> List.of(new ChosenLines(own, all)).iterator());
    }

    /**
     * The foreign keys that stay {@code within} their group, or else leave it, and need following.
     */
    private List<KeyRule> referencesAt(int level, boolean within) {
        List<KeyRule> rules = new ArrayList<>();
        for (TablePlan table : plan.tables()) {
            for (KeyRule rule : table.references()) {
                if (table.level() == level
                        && !whole.contains(rule.parentOid())
                        && (plan.table(rule.parentOid()).group() == table.group()) == within) {
                    rules.add(rule);
                }
            }
        }
        return rules;
    }

    /**
     * Marks the children that are not sure of a parent among the rows that are uncontested so far.
     */
    private void follow(List<KeyRule> rules) {
        if (rules.isEmpty()) {
            return;
        }
        List<KeyRule> near = new ArrayList<>();
        List<KeyRule> far = new ArrayList<>();
        Set<Integer> smallIndexes = new HashSet<>();
        long room = cluster.limits().broadcastBytes();
        for (KeyRule rule :
                rules.stream()
                        .sorted(Comparator.comparingLong(each -> bytesOf(each.indexOid())))
                        .toList()) {
            if (!smallIndexes.contains(rule.indexOid()) && bytesOf(rule.indexOid()) <= room) {
                room -= bytesOf(rule.indexOid());
                smallIndexes.add(rule.indexOid());
            }
            (smallIndexes.contains(rule.indexOid()) ? near : far).add(rule);
        }
        JavaRDD<Tuple2<byte[][], byte[]>> marked = chunks.zip(marks).rdd().toJavaRDD();
        Broadcast<byte[][]> parents =
                cluster.broadcast(
                        near.isEmpty()
                                ? new byte[0][]
                                : Exchange.addressed(marked)
                                        .flatMap(
                                                chunk ->
                                                        KeyMessages.parentsToBroadcast(
                                                                chunk._1(),
                                                                new KeyChunk(chunk._2()._1()),
                                                                Marks.of(chunk._2()._2()),
                                                                smallIndexes))
                                        .collect()
                                        .toArray(byte[][]::new));
        // A chunk sends itself its marks, so that no round's lineage is longer than the first's.
        JavaPairRDD<Long, byte[][]> answers =
                Exchange.send(
                        marked,
                        (chunk, out) ->
                                KeyMessages.judgeNearby(
                                        new KeyChunk(chunk._1()),
                                        Marks.of(chunk._2()),
                                        near,
                                        parents.value(),
                                        out));
        if (!far.isEmpty()) {
            int shares =
                    sharesFor(
                            far.stream()
                                    .flatMap(rule -> Stream.of(rule.oid(), rule.indexOid()))
                                    .distinct()
                                    .toList());
            answers =
                    answers.union(
                            Exchange.answer(
                                    Exchange.send(
                                            marked,
                                            (chunk, out) ->
                                                    KeyMessages.sendReferences(
                                                            new KeyChunk(chunk._1()),
                                                            Marks.of(chunk._2()),
                                                            far,
                                                            shares,
                                                            out)),
                                    shares,
                                    (messages, out) ->
                                            KeyMessages.answerReferences(messages, far, out)));
        }
        marks = receive(answers);
    }

    private JavaRDD<byte[]> receive(JavaPairRDD<Long, byte[][]> answers) {
        return cluster.cache(
                Exchange.receive(
                        chunks,
                        answers,
                        (chunk, messages) -> Marks.gather(new KeyChunk(chunk), messages)));
    }

    /** By table. */
    private Map<Integer, Long> countContested() {
        Map<Integer, Long> counts = new HashMap<>();
        plan.tables().forEach(table -> counts.put(table.oid(), 0L));
        for (long[] count :
                chunks.zip(marks)
                        .map(
                                chunk ->
                                        new long[] {
                                            new KeyChunk(chunk._1()).table,
                                            Marks.of(chunk._2()).contested.getLongCardinality()
                                        })
                        .collect()) {
            counts.merge((int) count[0], count[1], Long::sum);
        }
        return counts;
    }

    /** No row of such a table is sure to be kept, so the same goes for its descendants. */
    private void contestWhole(TablePlan table) {
        if (whole.add(table.oid())) {
            for (TablePlan child : plan.tables()) {
                if (child.references().stream().anyMatch(rule -> rule.parentOid() == table.oid())) {
                    contestWhole(child);
                }
            }
        }
    }

    private int sharesFor(List<Integer> blocks) {
        return cluster.shares(
                blocks.stream().mapToLong(this::bytesOf).sum(), cluster.limits().shareBytes());
    }

    private long bytesOf(int block) {
        return blockBytes.getOrDefault(block, 0L);
    }
}
