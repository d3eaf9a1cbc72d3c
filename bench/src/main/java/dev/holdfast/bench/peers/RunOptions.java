package dev.holdfast.bench.peers;

import java.nio.file.Path;
import picocli.CommandLine.Option;

/** What every benchmark on disk can be told. */
final class RunOptions {
    @Option(
            names = "--directory",
            description = "Where the databases and the results go (default: ${DEFAULT-VALUE}).")
    Path directory = Path.of("bench", "target", "results");

    @Option(
            names = "--rounds",
            description = "How many timings a median is taken of (default: ${DEFAULT-VALUE}).")
    int rounds;

    RunOptions() {
        this(5);
    }

    RunOptions(int rounds) {
        this.rounds = rounds;
    }
}
