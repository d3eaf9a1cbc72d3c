package dev.holdfast.spark.keys;

import dev.holdfast.exec.load.partition.PackedKeyJudge;
import dev.holdfast.exec.load.partition.PackedKeys;
import dev.holdfast.spark.shuffle.Bytes;
import dev.holdfast.spark.shuffle.Message;
import dev.holdfast.spark.shuffle.Outbox;
import dev.holdfast.spark.task.KeyRule;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * What the tasks of a {@link ContestedSearch} send and answer. A message's topic names its block of
 * keys.
 */
final class KeyMessages {
    private KeyMessages() {}

    static void sendHashes(KeyChunk chunk, List<Integer> blocks, int shares, Outbox out) {
        blocks.forEach(block -> send(chunk.keys(block), block, shares, out));
    }

    static void answerShared(List<Message> messages, Outbox out) {
        PackedKeyJudge judge = new PackedKeyJudge();
        Map<Long, Marks> found = new TreeMap<>();
        for (List<Message> ofKey : byTopic(messages).values()) {
            judge.findShared(
                    keysOf(ofKey),
                    (source, line) ->
                            marksFor(found, ofKey.get(source).sender()).contested.add(line));
        }
        sendAll(found, out);
    }

    /**
     * For each of some indexes that the chunk has, a head and then the keys of its uncontested
     * rows.
     */
    static Iterator<byte[]> parentsToBroadcast(
            long address, KeyChunk chunk, Marks marks, Set<Integer> indexes) {
        List<byte[]> parts = new ArrayList<>();
        for (int index : indexes) {
            PackedKeys keys = chunk.keys(index);
            if (keys != null) {
                parts.add(
                        ByteBuffer.allocate(Long.BYTES + Integer.BYTES)
                                .putLong(address)
                                .putInt(index)
                                .array());
                parts.add(keys.without(marks.contested).bytes());
            }
        }
        return parts.iterator();
    }

    /** Judges a chunk's children where they lie, and sends it all its marks. */
    static void judgeNearby(
            KeyChunk chunk, Marks marks, List<KeyRule> rules, byte[][] broadcast, Outbox out) {
        Map<Long, Marks> found = new TreeMap<>(Map.of(out.address(), marks));
        for (KeyRule rule : rules) {
            PackedKeys children = chunk.keys(rule.oid());
            if (children == null || children.isEmpty()) {
                continue;
            }
            List<Message> parents = new ArrayList<>();
            for (int i = 0; i < broadcast.length; i += 2) {
                ByteBuffer head = ByteBuffer.wrap(broadcast[i]);
                parents.add(new Message(head.getLong(), head.getInt(), broadcast[i + 1]));
            }
            parents.removeIf(parent -> parent.topic() != rule.indexOid());
            RoaringBitmap unsure = new RoaringBitmap();
            new PackedKeyJudge()
                    .findUnsure(
                            keysOf(parents),
                            List.of(children),
                            (source, line) -> unsure.add(line),
                            (source, line) ->
                                    marksFor(found, parents.get(source).sender()).alike.add(line));
            marks.addUnsure(rule.oid(), unsure);
        }
        sendAll(found, out);
    }

    /** Children with one key go as one, so that a parent of half the rows is like any other. */
    static void sendReferences(
            KeyChunk chunk, Marks marks, List<KeyRule> rules, int shares, Outbox out) {
        for (int index : rules.stream().mapToInt(KeyRule::indexOid).distinct().toArray()) {
            PackedKeys parents = chunk.keys(index);
            send(parents == null ? null : parents.without(marks.contested), index, shares, out);
        }
        for (KeyRule rule : rules) {
            PackedKeys children = chunk.keys(rule.oid());
            send(
                    children == null ? null : new PackedKeyJudge().distinctKeys(children),
                    rule.oid(),
                    shares,
                    out);
        }
    }

    static void answerReferences(List<Message> messages, List<KeyRule> rules, Outbox out) {
        Map<Integer, List<Message>> byTopic = byTopic(messages);
        PackedKeyJudge judge = new PackedKeyJudge();
        Map<Long, Marks> found = new TreeMap<>();
        for (KeyRule rule : rules) {
            List<Message> parents = byTopic.getOrDefault(rule.indexOid(), List.of());
            List<Message> children = byTopic.getOrDefault(rule.oid(), List.of());
            RoaringBitmap[] unsure = new RoaringBitmap[children.size()];
            Arrays.setAll(unsure, source -> new RoaringBitmap());
            judge.findUnsure(
                    keysOf(parents),
                    keysOf(children),
                    (source, line) -> unsure[source].add(line),
                    (source, line) ->
                            marksFor(found, parents.get(source).sender()).alike.add(line));
            for (int source = 0; source < unsure.length; source++) {
                if (!unsure[source].isEmpty()) {
                    out.toChunk(
                            children.get(source).sender(),
                            rule.oid(),
                            Bytes.ofLines(unsure[source]));
                }
            }
        }
        sendAll(found, out);
    }

    private static void send(@Nullable PackedKeys keys, int block, int shares, Outbox out) {
        if (keys != null) {
            keys.divide(shares, (bytes, share) -> out.toShare(share, block, bytes));
        }
    }

    private static void sendAll(Map<Long, Marks> found, Outbox out) {
        found.forEach((chunk, marks) -> out.toChunk(chunk, Marks.TOPIC, marks.toBytes()));
    }

    private static Marks marksFor(Map<Long, Marks> found, long chunk) {
        return found.computeIfAbsent(chunk, first -> new Marks());
    }

    private static Map<Integer, List<Message>> byTopic(List<Message> messages) {
        return messages.stream().collect(Collectors.groupingBy(Message::topic));
    }

    private static List<PackedKeys> keysOf(List<Message> messages) {
        return messages.stream().map(message -> new PackedKeys(message.body())).toList();
    }
}
