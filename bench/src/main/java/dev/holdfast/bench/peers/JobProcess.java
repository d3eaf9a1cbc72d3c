package dev.holdfast.bench.peers;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;

/** A whole program that runs rounds of one job on Holdfast, each on a fresh database. */
public final class JobProcess {
    private JobProcess() {}

    /** Prints a line for each round. */
    public static void main(String[] arguments) throws Exception {
        Job job = Jobs.named(List.of(arguments[0])).get(0);
        int rounds = Integer.parseInt(arguments[1]);
        int orders = Integer.parseInt(arguments[2]);
        Scratch scratch = Scratch.at(arguments[3]);
        for (int round = 0; round < rounds; round++) {
            try (Trial trial = new Trial(Peer.HOLDFAST, orders, scratch)) {
                Trial.Timing timing = trial.run(job);
                Results.log(Peer.HOLDFAST, job, timing);
                System.out.println(timing.millis() + " " + timing.deferredMillis());
            }
        }
    }

    /** Returns the timings in their order. The new JVM has this one's options. */
    static List<Trial.Timing> run(Job job, int rounds, int orders, Scratch scratch)
            throws IOException, InterruptedException {
        String output =
                ChildJvm.run(
                        ManagementFactory.getRuntimeMXBean().getInputArguments(),
                        JobProcess.class,
                        job.name(),
                        String.valueOf(rounds),
                        String.valueOf(orders),
                        scratch.location());
        List<Trial.Timing> timings = new ArrayList<>();
        for (String line : output.lines().toList()) {
            String[] millis = line.split(" ", -1);
            timings.add(
                    new Trial.Timing(Double.parseDouble(millis[0]), Double.parseDouble(millis[1])));
        }
        return timings;
    }
}
