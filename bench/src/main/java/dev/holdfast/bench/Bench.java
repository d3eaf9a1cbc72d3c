package dev.holdfast.bench;

import dev.holdfast.bench.peers.BoundedMemory;
import dev.holdfast.bench.peers.CheckRace;
import dev.holdfast.bench.peers.Churn;
import dev.holdfast.bench.peers.DailyLoad;
import dev.holdfast.bench.peers.Growth;
import dev.holdfast.bench.peers.ManyFiles;
import dev.holdfast.bench.peers.OnlineAlter;
import dev.holdfast.bench.peers.PeerComparison;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.Main;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Runs one of the benchmarks. */
@Command(
        name = "bench/run",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        footer = "bench/run spark --help tells of the check on Spark, which is built apart.",
        subcommands = {
            CheckRace.class,
            PeerComparison.class,
            Growth.class,
            BoundedMemory.class,
            ManyFiles.class,
            DailyLoad.class,
            OnlineAlter.class,
            Churn.class
        })
public final class Bench {
    private Bench() {}

    public static void main(String[] arguments) {
        System.exit(
                new CommandLine(new Bench())
                        .setCaseInsensitiveEnumValuesAllowed(true)
                        .setUnmatchedOptionsArePositionalParams(true)
                        .execute(arguments));
    }

    @Command(description = "Each kernel beside its physical limit, in JMH.")
    void kernels(@Parameters(paramLabel = "JMH_OPTION") String @Nullable [] options)
            throws IOException {
        Main.main(options == null ? new String[0] : options);
    }
}
