package dev.holdfast.cli.load;

import static dev.holdfast.cli.load.FormatSamples.PLAIN;
import static dev.holdfast.cli.load.FormatSamples.SHEET;
import static dev.holdfast.cli.load.FormatSamples.TYPES;
import static dev.holdfast.cli.load.FormatSamples.gzip;
import static dev.holdfast.cli.load.FormatSamples.join;
import static dev.holdfast.cli.load.FormatSamples.repack;
import static dev.holdfast.cli.load.FormatSamples.sample;
import static dev.holdfast.cli.load.FormatSamples.utf8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Folder;
import dev.holdfast.testing.Sql;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/**
 * Mutates a file of each format. {@code -Dholdfast.fuzzSeconds=3600} runs for so long in place of a
 * few rounds, and {@code -Dholdfast.fuzzSeed} picks other mutations.
 */
class FormatFuzzTest {
    private static final int ROUNDS = 25;
    private static final long[] EXTREMES = {
        0,
        1,
        -1,
        -2,
        127,
        1 << 20,
        1 << 30,
        Integer.MAX_VALUE,
        Integer.MIN_VALUE,
        1L << 32,
        Long.MAX_VALUE,
        Long.MIN_VALUE
    };
    private static final String OBJECT =
            "{\"id\": 1, \"d32\": -1.5e1, \"fixed\": [1, null], \"record\": {\"a\": [\"\\u00e9\\\"\", true]}, \"words\": [\"é\"], \"nothing\": \"2024-03-15\"}";

    /**
     * @param part of an archive, mutated inside it; or null
     * @param guarded whether checksums cover every value, so that no mutation can change the rows
     */
    @SuppressWarnings("ArrayRecordComponent") // Targets are never compared.
    private record Target(
            String table, String options, byte[] bytes, @Nullable String part, boolean guarded) {}

    private static List<Target> targets() {
        List<Target> targets = new ArrayList<>();
        for (String name :
                List.of(
                        "plain.arrows",
                        "legacy.arrow",
                        "zstd.arrows",
                        "lz4.feather",
                        "linked.feather",
                        "polars.arrow",
                        "polars-categories.arrow",
                        "deltas.arrows")) {
            targets.add(new Target("plain", "arrow", sample(name), null, false));
        }
        targets.add(new Target("types", "arrow", sample("types.arrow"), null, false));
        for (byte[] packed :
                List.of(
                        sample("part0.zst", "part1.zst"),
                        sample("part0.bz2", "part1.bz2"),
                        join(gzip("id,name\n1,a\n"), gzip("2,b\n")))) {
            targets.add(new Target("plain", "csv, HEADER", packed, null, false));
        }
        for (String json :
                List.of(
                        (OBJECT + "\n").repeat(3),
                        "[" + OBJECT + ", " + OBJECT + "]",
                        OBJECT.replace("{", "{\n").repeat(2))) {
            targets.add(new Target("types", "jsonl", utf8(json), null, false));
        }
        targets.add(new Target("t", "xlsx", sample("1900.xlsx"), null, true));
        for (String part : List.of("sheet2", "sharedStrings", "styles", "workbook.xml", ".rels")) {
            targets.add(new Target("t", "xlsx", sample("1900.xlsx"), part, false));
        }
        return targets;
    }

    @Test
    void aMutatedFileGivesRowsOrACleanError() {
        long seconds =
                Long.getLong("holdfast.fuzzSeconds", Boolean.getBoolean("holdfast.long") ? 60 : 0);
        long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds);
        long seed = Long.getLong("holdfast.fuzzSeed", 16);
        Random random = new Random(seed);
        List<Target> targets = targets();
        try (Folder folder = Folder.create();
                SqlDatabase database = SqlDatabase.inMemory(64 << 20);
                Sql sql = Sql.on(database)) {
            sql.run(
                    "CREATE TABLE plain ("
                            + PLAIN
                            + "); CREATE TABLE types ("
                            + TYPES
                            + "); CREATE TABLE t ("
                            + SHEET
                            + ")");
            List<String> whole = new ArrayList<>();
            for (Target target : targets) {
                whole.add(
                        Objects.requireNonNull(
                                copy(sql, target, folder.write("data", target.bytes))));
            }
            for (int round = 0; round < ROUNDS || System.nanoTime() < end; round++) {
                for (int i = 0; i < targets.size(); i++) {
                    Target target = targets.get(i);
                    byte[] bytes =
                            target.part == null
                                    ? mutate(target.bytes, random)
                                    : repack(
                                            target.bytes,
                                            target.part,
                                            xml -> mutateXml(xml, random));
                    try {
                        String rows = copy(sql, target, folder.write("data", bytes));
                        if (target.guarded && rows != null) {
                            assertThat(rows).isEqualTo(whole.get(i));
                        }
                    } catch (RuntimeException | Error e) {
                        throw new AssertionError(
                                "seed " + seed + ", round " + round + ", target " + i, e);
                    }
                }
            }
        }
    }

    /** What the table then holds, or null if the file is refused. */
    private static @Nullable String copy(Sql sql, Target target, String file) {
        sql.run("BEGIN");
        try {
            sql.run(
                    "COPY "
                            + target.table
                            + " FROM '"
                            + file
                            + "' (FORMAT "
                            + target.options
                            + ", ON_ERROR reject)");
            return sql.rows("SELECT * FROM " + target.table + " LIMIT 100").toString();
        } catch (SqlException e) {
            if (e.state().code().startsWith("XX") || e.getMessage().equals("out of memory")) {
                throw e;
            }
            return null;
        } finally {
            sql.run("ROLLBACK");
        }
    }

    /** Half of the mutations keep the length, and put an extreme number where one may be. */
    private static byte[] mutate(byte[] whole, Random random) {
        if (random.nextBoolean()) {
            return MutatedFilesTest.mutate(whole, random);
        }
        ByteBuffer bytes = ByteBuffer.wrap(whole.clone()).order(ByteOrder.LITTLE_ENDIAN);
        for (int count = 1 + random.nextInt(2); count > 0; count--) {
            int at = random.nextInt(whole.length - Long.BYTES);
            long extreme = EXTREMES[random.nextInt(EXTREMES.length)];
            switch (random.nextInt(4)) {
                case 0 -> bytes.putLong(at & ~7, extreme);
                case 1 -> bytes.putInt(at & ~3, (int) extreme);
                case 2 -> bytes.put(at, (byte) random.nextInt(32));
                default -> bytes.put(at, (byte) (whole[at] ^ (1 << random.nextInt(8))));
            }
        }
        return bytes.array();
    }

    /** Most changes of bytes only break the XML, so half of these swap one value for another. */
    private static byte[] mutateXml(byte[] whole, Random random) {
        String xml = new String(whole, StandardCharsets.UTF_8);
        List<MatchResult> values =
                Pattern.compile("(?<==\")[^\"]*|(?<=>)[^<]+").matcher(xml).results().toList();
        if (random.nextBoolean()) {
            return MutatedFilesTest.mutate(whole, random);
        }
        MatchResult old = values.get(random.nextInt(values.size()));
        String other =
                switch (random.nextInt(3)) {
                    case 0 -> Long.toString(EXTREMES[random.nextInt(EXTREMES.length)]);
                    case 1 ->
                            List.of(
                                            "",
                                            "1e999999999",
                                            "-0.5",
                                            "NaN",
                                            "XFE1",
                                            "_xD800_",
                                            "b",
                                            "d",
                                            "e")
                                    .get(random.nextInt(9));
                    default -> values.get(random.nextInt(values.size())).group();
                };
        return utf8(xml.substring(0, old.start()) + other + xml.substring(old.end()));
    }
}
