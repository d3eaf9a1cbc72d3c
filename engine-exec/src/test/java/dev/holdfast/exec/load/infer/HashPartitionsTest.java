package dev.holdfast.exec.load.infer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.type.ValueHash;
import dev.holdfast.exec.load.delivery.TemporaryStorage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HashPartitionsTest {
    @TempDir Path folder;

    @Test
    void countsAreExactBeyondTheBudget() throws IOException {
        TemporaryStorage storage =
                new TemporaryStorage() {
                    @Override
                    public Path rereadable(String name) {
                        return Path.of(name);
                    }

                    @Override
                    public Path newFile() {
                        return folder.resolve("hashes");
                    }
                };
        try (ChunkStore store = new ChunkStore(storage, 300_000)) {
            HashPartitions parent = new HashPartitions(store);
            HashPartitions child = new HashPartitions(store);
            parent.add(
                    LongStream.range(0, 200_000).map(n -> ValueHash.mix(0, n % 199_990)).toArray(),
                    200_000);
            child.add(
                    LongStream.range(0, 300_000).map(n -> ValueHash.mix(0, n)).toArray(), 300_000);
            assertThat(parent.repeats()).isEqualTo(10);
            assertThat(child.repeats()).isZero();
            assertThat(child.missingFrom(parent)).isEqualTo(100_010);
            assertThat(folder.resolve("hashes")).isNotEmptyFile();
        }
    }
}
