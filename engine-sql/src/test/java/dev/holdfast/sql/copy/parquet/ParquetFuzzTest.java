package dev.holdfast.sql.copy.parquet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * A changed sample gives rows, or one error that names it. {@code -Dholdfast.fuzzSeconds} sets how
 * long to go on after the first rounds, and {@code -Dholdfast.fuzzSeed} which changes are tried.
 */
class ParquetFuzzTest extends ParquetFixture {
    private static final int FIRST_ROUNDS = 100;
    private static final byte[] TELLING = {
        0, 1, 2, 3, 8, 0x15, 0x19, 0x1C, 0x20, 0x40, 0x7F, (byte) 0x80, (byte) 0xFE, (byte) 0xFF
    };

    @Test
    void aDamagedFileGivesRowsOrACleanError() throws IOException {
        Random random = new Random(Long.getLong("holdfast.fuzzSeed", 1));
        long end =
                System.nanoTime()
                        + Duration.ofSeconds(Long.getLong("holdfast.fuzzSeconds", 0)).toNanos();
        int pass = 0;
        do {
            for (Path sample : files(SAMPLES)) {
                byte[] whole = Files.readAllBytes(sample);
                table(columnsOf(sample));
                for (int round = 0; round < FIRST_ROUNDS; round++) {
                    load(
                            mutate(whole, random),
                            sample.getFileName() + ", pass " + pass + ", round " + round);
                }
            }
            pass++;
        } while (System.nanoTime() - end < 0);
    }

    private void load(byte[] bytes, String description) {
        String file = folder.write("t.parquet", bytes);
        sql.run("BEGIN");
        try {
            long copied = sql.run(copy(file)).count();
            assertThat(sql.row("SELECT count(*) FROM t"))
                    .as(description)
                    .isEqualTo(Long.toString(copied));
        } catch (SqlException e) {
            String code = e.state().code();
            // A changed value may be bad for its column, and a changed name may be that of no
            // column.
            boolean clean =
                    e.offence() != null
                            || code.startsWith("42")
                            || (file.equals(e.name()) && code.matches("22P04|0A000|54000"))
                            // Changed first bytes may make it pass for a compressed file, which is
                            // then damaged.
                            || (file.equals(e.name()) && code.equals("58030") && bytes[0] != 'P');
            if (!clean) {
                throw new AssertionError(description + ": " + code, e);
            }
        }
        sql.run("ROLLBACK");
    }

    /** Keeps the length, since a file whose footer has moved is refused at once. */
    private static byte[] mutate(byte[] whole, Random random) {
        byte[] bytes = whole.clone();
        for (int count = 1 + random.nextInt(3); count > 0; count--) {
            int at = random.nextInt(bytes.length);
            int run = Math.min(1 + random.nextInt(8), bytes.length - at);
            switch (random.nextInt(6)) {
                case 0 -> bytes[at] ^= (byte) (1 << random.nextInt(Byte.SIZE));
                case 1 -> bytes[at] += (byte) (random.nextInt(9) - 4);
                case 2 -> bytes[at] = TELLING[random.nextInt(TELLING.length)];
                case 3 -> Arrays.fill(bytes, at, at + run, (byte) 0xFF);
                case 4 ->
                        System.arraycopy(
                                whole, random.nextInt(bytes.length - run + 1), bytes, at, run);
                default -> bytes[at] = (byte) random.nextInt(256);
            }
        }
        return bytes;
    }
}
