package dev.holdfast.spark.verdict;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.type.Range;
import dev.holdfast.exec.constraint.PeriodCoverage;
import dev.holdfast.spark.shuffle.Message;
import dev.holdfast.spark.shuffle.Outbox;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tells the uses of each key who holds it, within one task or by messages among many. */
final class KeyMeeting {
    /** Of the uses in a chunk that have the same of these, the first stands for all. */
    private record Kind(KeyUse.Place place, @Nullable Fate holder) {}

    private KeyMeeting() {}

    /** Fills in their {@link KeyUse#holders}. All the uses of a place must be there. */
    static void meet(List<KeyUse> uses) {
        Map<KeyUse.Place, Holders> equal = new HashMap<>();
        Map<KeyUse.Place, List<KeyUse>> withOperands = new HashMap<>();
        for (KeyUse use : uses) {
            if (use.operands != null) {
                withOperands.computeIfAbsent(use.place, first -> new ArrayList<>()).add(use);
            } else if (!use.isReference) {
                equal.put(use.place, equal.getOrDefault(use.place, Holders.NOBODY).with(use.row));
            }
        }
        for (KeyUse use : uses) {
            use.holders = equal.getOrDefault(use.place, Holders.NOBODY);
        }
        withOperands.values().forEach(KeyMeeting::meetByOperands);
    }

    /** However many of the chunk's rows share a key, a few go. */
    static void ask(List<ContestedRow> rows, int shares, Outbox out) {
        List<KeyUse> uses = ContestedRow.usesOf(rows);
        int[] standIns = standIns(uses);
        Map<Integer, ByteWriter> messages = new TreeMap<>();
        for (int number = 0; number < standIns.length; number++) {
            if (standIns[number] == number) {
                KeyUse use = uses.get(number);
                int share =
                        (int) (((use.place.key().hash >>> Integer.SIZE) * shares) >>> Integer.SIZE);
                ByteWriter message = messages.computeIfAbsent(share, first -> new ByteWriter());
                message.writeInt(number);
                use.row.writeHead(message);
                use.writeTo(message);
            }
        }
        messages.forEach((share, message) -> out.toShare(share, 0, message.toBytes()));
    }

    static void answer(List<Message> messages, Outbox out) {
        List<KeyUse> uses = new ArrayList<>();
        List<int[]> numbers = new ArrayList<>();
        for (Message message : messages) {
            IntStream.Builder own = IntStream.builder();
            for (ByteReader in = new ByteReader(message.body()); in.hasMore(); ) {
                own.add(in.readInt());
                uses.add(KeyUse.readFrom(in, ContestedRow.readHead(in)));
            }
            numbers.add(own.build().toArray());
        }
        meet(uses);
        Iterator<KeyUse> inOrder = uses.iterator();
        for (int i = 0; i < messages.size(); i++) {
            ByteWriter answer = new ByteWriter();
            for (int number : numbers.get(i)) {
                answer.writeInt(number);
                inOrder.next().holders.writeTo(answer);
            }
            out.toChunk(messages.get(i).sender(), 0, answer.toBytes());
        }
    }

    /** {@code rows} are as they were when they asked. */
    static void learn(List<ContestedRow> rows, List<Message> answers) {
        List<KeyUse> uses = ContestedRow.usesOf(rows);
        for (Message answer : answers) {
            for (ByteReader in = new ByteReader(answer.body()); in.hasMore(); ) {
                uses.get(in.readInt()).holders = Holders.readFrom(in);
            }
        }
        int[] standIns = standIns(uses);
        for (int number = 0; number < standIns.length; number++) {
            uses.get(number).holders = uses.get(standIns[number]).holders;
        }
    }

    private static int[] standIns(List<KeyUse> uses) {
        Map<Kind, Integer> firsts = new HashMap<>();
        int[] standIns = new int[uses.size()];
        Arrays.setAll(
                standIns,
                number -> {
                    KeyUse use = uses.get(number);
                    return use.operands != null
                            ? number
                            : firsts.computeIfAbsent(
                                    new Kind(use.place, use.isReference ? null : use.row.fate),
                                    first -> number);
                });
        return standIns;
    }

    private static void meetByOperands(List<KeyUse> uses) {
        OverlapIndex kept = indexOf(uses, Fate.KEPT);
        OverlapIndex open = indexOf(uses, Fate.OPEN);
        for (KeyUse use : uses) {
            Operands sought = use.requireOperands();
            if (use.row.fate == Fate.KEPT) {
                continue;
            }
            KeyUse holder = kept.first(sought, other -> true);
            KeyUse awaited =
                    use.row.fate != Fate.OPEN
                            ? null
                            : open.any(
                                    sought,
                                    other -> use.isReference || other.row.line < use.row.line);
            use.holders =
                    new Holders(
                            holder == null || (use.isReference && !covers(kept, sought))
                                    ? Holders.NONE
                                    : holder.row.line,
                            awaited == null ? Holders.NONE : awaited.row.line,
                            Holders.NONE,
                            null);
        }
    }

    private static boolean covers(OverlapIndex parents, Operands child) {
        List<Range> pieces = new ArrayList<>();
        parents.first(child, parent -> !pieces.add(parent.requireOperands().range()));
        return PeriodCoverage.gaps(child.range(), pieces).isEmpty();
    }

    private static OverlapIndex indexOf(List<KeyUse> uses, Fate fate) {
        return new OverlapIndex(
                uses.stream().filter(use -> !use.isReference && use.row.fate == fate).toList());
    }
}
