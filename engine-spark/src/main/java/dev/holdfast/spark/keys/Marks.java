package dev.holdfast.spark.keys;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.exec.load.partition.PackedKeyJudge;
import dev.holdfast.spark.shuffle.Bytes;
import dev.holdfast.spark.shuffle.Message;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.roaringbitmap.RoaringBitmap;

/** What has been found so far of the rows of a {@link KeyChunk}, by their lines in it. */
final class Marks {
    /**
     * The topic of a message that has marks. Any other has lines of distinct keys, under a foreign
     * key's OID.
     */
    static final int TOPIC = 0;

    final RoaringBitmap contested = new RoaringBitmap();

    /**
     * Good rows that may be the parents of contested ones, though their keys are written otherwise.
     */
    final RoaringBitmap alike = new RoaringBitmap();

    /**
     * By the OID of a foreign key, the rows that are not sure of an uncontested parent. They are
     * contested.
     */
    final Map<Integer, RoaringBitmap> unsure = new TreeMap<>();

    static Marks of(byte[] bytes) {
        Marks marks = new Marks();
        marks.addAll(bytes);
        return marks;
    }

    /** All that some messages say of a chunk's rows. */
    static byte[] gather(KeyChunk chunk, List<Message> messages) {
        Marks marks = new Marks();
        marks.contested.or(chunk.contested());
        Map<Integer, RoaringBitmap> standIns = new HashMap<>();
        for (Message message : messages) {
            if (message.topic() == TOPIC) {
                marks.addAll(message.body());
            } else {
                standIns.computeIfAbsent(message.topic(), rule -> new RoaringBitmap())
                        .or(Bytes.lines(message.body()));
            }
        }
        standIns.forEach(
                (rule, lines) ->
                        marks.addUnsure(
                                rule,
                                new PackedKeyJudge()
                                        .withRepeats(
                                                Objects.requireNonNull(chunk.keys(rule)), lines)));
        return marks.toBytes();
    }

    void addUnsure(int rule, RoaringBitmap lines) {
        unsure.computeIfAbsent(rule, first -> new RoaringBitmap()).or(lines);
        contested.or(lines);
    }

    byte[] toBytes() {
        ByteWriter out = new ByteWriter();
        out.writeBytes(Bytes.ofLines(contested));
        out.writeBytes(Bytes.ofLines(alike));
        unsure.forEach(
                (rule, lines) -> {
                    out.writeInt(rule);
                    out.writeBytes(Bytes.ofLines(lines));
                });
        return out.toBytes();
    }

    private void addAll(byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        contested.or(Bytes.lines(in.readBytes()));
        alike.or(Bytes.lines(in.readBytes()));
        while (in.hasMore()) {
            addUnsure(in.readInt(), Bytes.lines(in.readBytes()));
        }
    }
}
