package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoredNaNTest {
    /**
     * A process skips the search for NaN until it has a reason, so only a new one can show this.
     */
    @Test
    void aProcessThatHasMadeNoneStillComputesWithIt(@TempDir Path directory) throws Exception {
        String database = directory.resolve("db").toString();
        Cli.run(
                "sql",
                database,
                "-c",
                """
            CREATE TABLE t (n numeric(6,2));
            INSERT INTO t SELECT generate_series(1, 5000);
            INSERT INTO t VALUES ('NaN')""");
        Process reader =
                new ProcessBuilder(
                                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                                "-XX:TieredStopAtLevel=1",
                                "-cp",
                                System.getProperty("java.class.path"),
                                "dev.holdfast.cli.Main",
                                "sql",
                                database,
                                "--format",
                                "csv",
                                "-c",
                                "SELECT sum(n), count(*) FILTER (WHERE n * 0 = 0) FROM t")
                        .redirectErrorStream(true)
                        .start();
        assertThat(new String(reader.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .contains("NaN,5000");
        assertThat(reader.waitFor()).isZero();
    }
}
