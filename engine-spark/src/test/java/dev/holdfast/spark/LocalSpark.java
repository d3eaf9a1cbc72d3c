package dev.holdfast.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.print.Console;
import dev.holdfast.spark.cli.SparkMain;
import dev.holdfast.testing.Cli;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/** The one small session of the tests, and ways to divide work in it. */
final class LocalSpark {
    static final boolean LONG = Boolean.getBoolean("holdfast.long");
    static final String SPLIT_BYTES = "spark.sql.files.maxPartitionBytes";
    static final String INTERNAL = "spark.holdfast.internal.";

    /** Keeps every Spark process on this machine's loopback interface, without a web UI. */
    static final Map<String, String> PRIVATE =
            Map.of(
                    "spark.ui.enabled",
                    "false",
                    "spark.driver.host",
                    "127.0.0.1",
                    "spark.driver.bindAddress",
                    "127.0.0.1");

    private static SparkSession session;

    private LocalSpark() {}

    /** A session whose settings are its own. A task that fails is tried once more. */
    static synchronized SparkSession session(Map<String, ?> settings) {
        if (session == null) {
            SparkSession.Builder builder =
                    SparkSession.builder()
                            .master("local[2,2]")
                            .config("spark.sql.shuffle.partitions", 3)
                            .config("spark.hadoop.fs.flaky.impl", FlakyFileSystem.class.getName());
            PRIVATE.forEach(builder::config);
            session = builder.getOrCreate();
        }
        SparkSession own = session.newSession();
        settings.forEach((name, value) -> own.conf().set(name, value.toString()));
        return own;
    }

    /** Settings under which a few rows take every way that billions would. */
    static Map<String, Object> finelyDivided(long splitBytes) {
        Map<String, Object> settings = new HashMap<>();
        settings.put(SPLIT_BYTES, splitBytes);
        settings.put(INTERNAL + "keyChunkRows", 1);
        settings.put(INTERNAL + "rowChunkRows", 7);
        settings.put(INTERNAL + "broadcastBytes", 0);
        settings.put(INTERNAL + "taskRows", 0);
        settings.put(INTERNAL + "mostShares", 3);
        settings.put(INTERNAL + "shareBytes", 1);
        settings.put(INTERNAL + "rounds", 2);
        return settings;
    }

    static Cli run(Map<String, ?> settings, String... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int code =
                SparkMain.run(
                        new Console(InputStream.nullInputStream(), out, err, false),
                        () -> session(settings),
                        arguments);
        return new Cli(
                code, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }

    /** Requires the output and the exit code of a local check, and returns them. */
    static Cli requireAsLocal(String name, Map<String, ?> settings, String... arguments) {
        Cli local = Cli.run(arguments);
        Cli spark = run(settings, arguments);
        assertThat(spark.err()).as("%s with %s", name, settings).isEqualTo(local.err());
        assertThat(inLines(spark.out()))
                .as("%s with %s", name, settings)
                .containsExactlyElementsOf(inLines(local.out()));
        assertThat(spark.code()).as(name).isEqualTo(local.code());
        return spark;
    }

    /** JSON has a line for each violation, so that a failure shows the one that differs. */
    static List<String> inLines(String out) {
        return out.replace("{\"table\"", "\n{\"table\"").lines().toList();
    }
}
