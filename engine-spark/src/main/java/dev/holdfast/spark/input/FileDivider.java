package dev.holdfast.spark.input;

import dev.holdfast.exec.io.DivisibleReader;
import dev.holdfast.exec.io.FilePart;
import dev.holdfast.exec.load.files.SingleFileScan;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.spark.shuffle.Cluster;
import dev.holdfast.spark.shuffle.TaskFailure;
import dev.holdfast.spark.task.TaskSetup;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Divides large files into parts of whole rows, each with its first line. Tasks measure ranges of
 * bytes at once, and guess that the first line end in their range ends a row. The driver then
 * follows the parts from the top, and has those measured again that do not start where the one
 * before ends.
 */
final class FileDivider {
    /**
     * Files of these kinds are always read by one task, which saves opening them to find that out.
     */
    private static final Pattern INDIVISIBLE =
            Pattern.compile("(?is).*\\.(gz|zstd?|bz2|jsonl?|ndjson|arrows?|feather|ipc|xls[xm])");

    /** A file to divide, and what is known of it so far. */
    static final class Division {
        final int table;
        final FileLocation file;
        Surveys surveys = Surveys.USUAL;

        /** Empty if it must be read whole. */
        List<FilePart> parts = List.of();

        private @Nullable Measured[] ranges = {};

        Division(int table, FileLocation file) {
            this.table = table;
            this.file = file;
        }
    }

    private record Probe(
            int table,
            FileLocation file,
            Surveys surveys,
            boolean surveying,
            long from,
            long to,
            boolean exact)
            implements Serializable {}

    /**
     * @param part null if the file cannot be divided, or could not be opened
     * @param form null if it could not be opened
     * @param seen what may be said of the bytes of the part
     */
    private record Measured(
            @Nullable FilePart part,
            @Nullable List<String> form,
            boolean askedForAscii,
            boolean askedForBackslash,
            Surveys seen)
            implements Serializable {}

    private final Cluster cluster;
    private final TaskSetup setup;
    private final long rangeBytes;

    FileDivider(Cluster cluster, TaskSetup setup, long rangeBytes) {
        this.cluster = cluster;
        this.setup = setup;
        this.rangeBytes = rangeBytes;
    }

    boolean isWorthDividing(FileLocation file) {
        return file.size() > rangeBytes + rangeBytes / 8
                && file.sheet() == null
                && !INDIVISIBLE.matcher(file.name()).matches();
    }

    void divide(List<Division> files) {
        measure(files);
        List<Division> unusual = files.stream().filter(file -> !confirmUsual(file)).toList();
        List<Measured> surveyed =
                run(
                        unusual.stream()
                                .map(
                                        file ->
                                                new Probe(
                                                        file.table,
                                                        file.file,
                                                        file.surveys,
                                                        true,
                                                        0,
                                                        0,
                                                        true))
                                .toList());
        List<Division> misread = new ArrayList<>();
        for (int i = 0; i < unusual.size(); i++) {
            Division file = unusual.get(i);
            Measured truth = surveyed.get(i);
            file.surveys = truth.seen;
            if (truth.part == null) {
                file.parts = List.of();
            } else if (!Objects.equals(truth.form, Objects.requireNonNull(file.ranges[0]).form)) {
                misread.add(file);
            }
        }
        measure(misread);
    }

    /** Notes what the parts have shown, and returns whether the file was read as it should be. */
    private static boolean confirmUsual(Division file) {
        boolean ascii = !file.parts.isEmpty();
        boolean noBackslash = ascii;
        for (int i = 0; i < file.parts.size(); i++) {
            Surveys seen = Objects.requireNonNull(file.ranges[i]).seen;
            ascii &= seen.ascii();
            noBackslash &= seen.noBackslash();
        }
        file.surveys = new Surveys(ascii, noBackslash, Map.of());
        Measured first = Objects.requireNonNull(file.ranges[0]);
        return first.form != null
                && (first.part == null
                        || ((ascii || !first.askedForAscii)
                                && (noBackslash || !first.askedForBackslash)));
    }

    private void measure(List<Division> files) {
        for (Division file : files) {
            file.ranges =
                    new Measured[Math.toIntExact((file.file.size() + rangeBytes - 1) / rangeBytes)];
        }
        while (true) {
            List<Probe> probes = new ArrayList<>();
            List<Consumer<Measured>> takers = new ArrayList<>();
            for (Division file : files) {
                for (int range = 0; range < file.ranges.length; range++) {
                    Probe probe = probeFor(file, range);
                    if (probe != null) {
                        int place = range;
                        probes.add(probe);
                        takers.add(measured -> file.ranges[place] = measured);
                    }
                }
            }
            if (probes.isEmpty()) {
                files.forEach(FileDivider::link);
                return;
            }
            List<Measured> results = run(probes);
            for (int i = 0; i < results.size(); i++) {
                takers.get(i).accept(results.get(i));
            }
        }
    }

    /** Null if the range needs no measuring, as far as is known now. */
    private @Nullable Probe probeFor(Division file, int range) {
        int count = file.ranges.length;
        long step = file.file.size() / count;
        long to = range == count - 1 ? FilePart.END : (range + 1) * step;
        Measured own = file.ranges[range];
        if (own == null) {
            return new Probe(file.table, file.file, file.surveys, false, range * step, to, false);
        }
        FilePart before = range == 0 ? null : Objects.requireNonNull(file.ranges[range - 1]).part;
        return before == null
                        || own.part == null
                        || before.end() == FilePart.END
                        || before.end() == own.part.start()
                ? null
                : new Probe(file.table, file.file, file.surveys, false, before.end(), to, true);
    }

    private static void link(Division file) {
        List<FilePart> parts = new ArrayList<>();
        for (Measured range : file.ranges) {
            FilePart part = Objects.requireNonNull(range).part;
            if (part == null) {
                parts.clear();
                break;
            }
            FilePart before = parts.isEmpty() ? null : parts.get(parts.size() - 1);
            parts.add(before == null ? part : part.onLine(before.firstLine() + before.lines()));
            if (part.end() == FilePart.END) {
                break;
            }
        }
        file.parts = parts;
    }

    private List<Measured> run(List<Probe> probes) {
        TaskSetup shared = setup;
        return cluster.runAll(probes, Probe.class, Measured.class, probe -> measure(probe, shared));
    }

    private static Measured measure(Probe probe, TaskSetup setup) {
        try {
            return setup.run(context -> measure(probe, setup, context));
        } catch (Surveys.Missing unknown) {
            return new Measured(null, null, true, true, probe.surveys);
        } catch (TaskFailure failure) {
            if (!failure.isLasting()) {
                throw failure;
            }
            // If it is no mistake of ours about the whole, the task that reads the file meets it
            // too.
            return new Measured(null, null, true, true, probe.surveys);
        }
    }

    private static Measured measure(Probe probe, TaskSetup setup, WriteContext context) {
        if (probe.file.isCompressed(setup)) {
            return new Measured(null, List.of(), false, false, probe.surveys);
        }
        SurveyedSource source =
                new SurveyedSource(
                        probe.file.source(setup),
                        probe.surveys,
                        probe.surveying
                                ? SurveyedSource.Role.SURVEYS
                                : SurveyedSource.Role.WATCHES);
        try (SingleFileScan scan =
                probe.file.open(
                        context.catalog().table(probe.table), source, null, setup, context)) {
            List<String> form = scan.findings();
            FilePart part =
                    scan.reader() instanceof DivisibleReader reader
                            ? reader.measure(probe.from, probe.to, probe.exact)
                            : null;
            boolean allSeen =
                    part != null
                            && (part.end() != FilePart.END || source.reached >= probe.file.size());
            Surveys seen =
                    probe.surveying
                            ? source.surveys()
                            : new Surveys(
                                    allSeen && !source.sawNonAscii,
                                    allSeen && !source.sawBackslash,
                                    Map.of());
            return new Measured(part, form, source.askedForAscii, source.askedForBackslash, seen);
        }
    }
}
