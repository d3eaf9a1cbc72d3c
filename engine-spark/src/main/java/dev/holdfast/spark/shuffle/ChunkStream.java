package dev.holdfast.spark.shuffle;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Brings the chunks of a cached RDD to the driver in order, a few megabytes at a time. Each has a
 * short head and a body.
 */
public final class ChunkStream {
    private static final long BYTES_AT_A_TIME = 16 << 20;

    /** The body is null if it is still to be fetched. */
    @SuppressWarnings("ArrayRecordComponent") // They are never compared.
    private record Listed(long address, long size, byte[] head, byte @Nullable [] body) {}

    private final JavaRDD<byte[][]> chunks;
    private final List<Listed> listed = new ArrayList<>();

    /** Fetches the heads, and with them the bodies if there are few. */
    public ChunkStream(JavaRDD<byte[][]> chunks) {
        this.chunks = chunks;
        long share = BYTES_AT_A_TIME / chunks.getNumPartitions();
        for (byte[][] parts :
                Exchange.addressed(chunks).mapPartitions(all -> list(all, share)).collect()) {
            ByteBuffer place = ByteBuffer.wrap(parts[0]);
            listed.add(
                    new Listed(
                            place.getLong(),
                            place.getLong(),
                            parts[1],
                            parts.length > 2 ? parts[2] : null));
        }
    }

    public List<byte[]> heads() {
        return listed.stream().map(Listed::head).toList();
    }

    /** Gives {@code action} each head with its body. */
    public void forEach(BiConsumer<byte[], byte[]> action) {
        for (int from = 0, to; from < listed.size(); from = to) {
            byte[] body = listed.get(from).body;
            to = from + 1;
            if (body != null) {
                action.accept(listed.get(from).head, body);
                continue;
            }
            for (long bytes = listed.get(from).size;
                    to < listed.size() && bytes < BYTES_AT_A_TIME;
                    to++) {
                bytes += listed.get(to).size;
            }
            fetch(listed.subList(from, to)).forEach(chunk -> action.accept(chunk[0], chunk[1]));
        }
    }

    private List<byte[][]> fetch(List<Listed> run) {
        long first = run.get(0).address;
        long last = run.get(run.size() - 1).address;
        int[] partitions =
                run.stream()
                        .mapToInt(each -> Exchange.partitionOf(each.address))
                        .distinct()
                        .toArray();
        return Arrays.stream(
                        Exchange.addressed(chunks)
                                .filter(chunk -> chunk._1() >= first && chunk._1() <= last)
                                .values()
                                .collectPartitions(partitions))
                .flatMap(List::stream)
                .toList();
    }

    private static Iterator<byte[][]> list(Iterator<Tuple2<Long, byte[][]>> all, long share) {
        List<byte[][]> listed = new ArrayList<>();
        for (long bytes = 0; all.hasNext(); ) {
            Tuple2<Long, byte[][]> next = all.next();
            byte[][] chunk = next._2();
            bytes += ChunkSpool.size(chunk);
            byte[] place =
                    ByteBuffer.allocate(2 * Long.BYTES)
                            .putLong(next._1())
                            .putLong(ChunkSpool.size(chunk))
                            .array();
            listed.add(
                    bytes <= share
                            ? new byte[][] {place, chunk[0], chunk[1]}
                            : new byte[][] {place, chunk[0]});
        }
        return listed.iterator();
    }
}
