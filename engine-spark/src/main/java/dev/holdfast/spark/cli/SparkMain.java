package dev.holdfast.spark.cli;

import dev.holdfast.cli.Main;
import dev.holdfast.cli.print.Console;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;

/** The main class of {@code holdfast-spark.jar}. */
public final class SparkMain {
    private SparkMain() {}

    public static void main(String[] arguments) {
        List<SparkSession> started = new ArrayList<>();
        int code =
                run(
                        Console.system(),
                        () -> {
                            started.add(start());
                            return started.get(0);
                        },
                        arguments);
        started.forEach(SparkSession::stop);
        System.exit(code);
    }

    /**
     * Runs a command line and returns its exit code. It asks for a session only if it comes to a
     * check.
     */
    public static int run(Console console, Supplier<SparkSession> spark, String... arguments) {
        return Main.run(console, new SparkCheckCommand(spark), arguments);
    }

    /** What {@code spark-submit} was told comes first. */
    private static SparkSession start() {
        SparkConf settings =
                new SparkConf()
                        .setIfMissing("spark.app.name", "holdfast check")
                        .setIfMissing("spark.ui.enabled", "false")
                        .setIfMissing("spark.log.level", "WARN");
        return SparkSession.builder().config(settings).getOrCreate();
    }
}
