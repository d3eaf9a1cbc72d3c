package dev.holdfast.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.spark.shuffle.ChunkSpool;
import dev.holdfast.spark.shuffle.ChunkStream;
import dev.holdfast.spark.shuffle.Cluster;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.junit.jupiter.api.Test;

class LargeResultsTest {
    @Test
    void chunksThatOutgrowATasksHeapAndOneFetchArriveWholeAndInOrder() {
        int count = 14;
        try (Cluster cluster = new Cluster(LocalSpark.session(Map.of()))) {
            JavaRDD<byte[][]> chunks =
                    cluster.context()
                            .parallelize(List.of(0, 1), 2)
                            .flatMap(
                                    partition -> {
                                        ChunkSpool spool = new ChunkSpool();
                                        for (int i = 0; i < count; i++) {
                                            byte[] body = new byte[partition == 0 ? 4 << 20 : 1];
                                            body[body.length - 1] = (byte) (partition * count + i);
                                            spool.add(new byte[] {(byte) i}, body);
                                        }
                                        return spool.drain();
                                    });
            List<Integer> seen = new ArrayList<>();
            new ChunkStream(cluster.cache(chunks))
                    .forEach(
                            (head, body) -> {
                                assertThat(head).containsExactly(seen.size() % count);
                                seen.add((int) body[body.length - 1]);
                            });
            assertThat(seen).isEqualTo(IntStream.range(0, 2 * count).boxed().toList());
        }
    }
}
