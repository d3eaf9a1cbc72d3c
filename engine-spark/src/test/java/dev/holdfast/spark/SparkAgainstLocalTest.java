package dev.holdfast.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.load.RandomDelivery;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Folder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** However the work is divided, a check on Spark prints what a local one does. */
class SparkAgainstLocalTest {
    private static final int FIRST_SEED = Integer.getInteger("holdfast.seed", 0);
    private static final int SEEDS = Integer.getInteger("holdfast.seeds", LocalSpark.LONG ? 60 : 2);

    @Test
    void onDeliveriesWithEveryKindOfKey() {
        compare(
                (random, folder) ->
                        RandomDelivery.write(random, folder, random.nextInt(20) == 1 ? 9000 : 150));
    }

    @Test
    void onDeliveriesInWhichMostRowsAreContested() {
        compare(TangledDelivery::write);
    }

    private static void compare(BiFunction<Random, Folder, String> delivery) {
        for (int seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
            Random random = new Random(seed * 0x9E3779B97F4A7C15L);
            try (Folder folder = Folder.create()) {
                String schema = folder.write("schema.sql", delivery.apply(random, folder));
                long largest = largestFile(folder);
                Map<String, Object> fine =
                        LocalSpark.finelyDivided(largest / (2 + random.nextInt(3)) + 1);
                fine.put(
                        LocalSpark.INTERNAL + "broadcastBytes", random.nextBoolean() ? 0 : 1 << 20);
                fine.put(LocalSpark.INTERNAL + "rounds", random.nextInt(LocalSpark.LONG ? 6 : 3));
                for (Map<String, ?> settings :
                        List.of(
                                Map.of(
                                        LocalSpark.SPLIT_BYTES,
                                        largest / (1 + random.nextInt(2)) + 1),
                                fine)) {
                    Cli run =
                            LocalSpark.requireAsLocal(
                                    "seed " + seed,
                                    settings,
                                    "check",
                                    schema,
                                    folder.path("data"),
                                    "--format",
                                    "json");
                    assertThat(run.code()).as(run.err()).isLessThan(2);
                }
            }
        }
    }

    private static long largestFile(Folder folder) {
        try (Stream<Path> files = Files.walk(folder.root().resolve("data"))) {
            return files.filter(Files::isRegularFile)
                    .mapToLong(file -> file.toFile().length())
                    .max()
                    .orElseThrow();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
