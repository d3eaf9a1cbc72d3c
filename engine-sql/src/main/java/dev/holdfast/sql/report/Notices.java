package dev.holdfast.sql.report;

import dev.holdfast.exec.load.delivery.Notice;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The notices of one command, and whether they fail it. */
public final class Notices {
    private record Topic(Notice.Kind kind, @Nullable String table, String message) {}

    private final Consumer<String> early;
    private final boolean strict;
    private final List<Notice> all = new ArrayList<>();

    /** How many of them are on standard error already. */
    private int told;

    /** {@code early} takes the lines that are told before the report. */
    public Notices(Consumer<String> early, boolean strict) {
        this.early = early;
        this.strict = strict;
    }

    public void add(Notice notice) {
        all.add(notice);
    }

    public List<Notice> all() {
        return all;
    }

    /** Prints those so far, which should not wait for a long load or be lost if it fails. */
    public void tell() {
        lines(all.subList(told, all.size())).forEach(early);
        told = all.size();
    }

    /** What a report adds: those not yet told, and again those that fail the command. */
    public List<String> forReport() {
        return lines(
                IntStream.range(0, all.size())
                        .filter(i -> i >= told || fails(all.get(i)))
                        .mapToObj(all::get)
                        .toList());
    }

    /** A notice's message, after its file if it has one. */
    public static String describe(Notice notice) {
        return (notice.file() == null ? "" : notice.file() + ": ") + notice.message();
    }

    public boolean fails(Notice notice) {
        return strict && notice.kind().failsStrict();
    }

    public long failures() {
        return all.stream().filter(this::fails).count();
    }

    /** A sentence on {@link #failures}, which must not be 0. */
    public String verdict() {
        return "--strict finds " + LoadReport.count(failures(), "fault") + " in the delivery.";
    }

    /** Files of which the same is said share a line. Guesses are on the line of a file's form. */
    private List<String> lines(List<Notice> notices) {
        Map<Topic, List<Notice>> alike = new LinkedHashMap<>();
        for (Notice notice : notices) {
            if (notice.kind() != Notice.Kind.GUESS) {
                alike.computeIfAbsent(
                                new Topic(notice.kind(), notice.table(), notice.message()),
                                topic -> new ArrayList<>())
                        .add(notice);
            }
        }
        List<String> lines = new ArrayList<>();
        for (List<Notice> group : alike.values()) {
            Notice first = group.get(0);
            String files =
                    first.file() == null ? "" : LoadReport.files(first.file(), group.size()) + ": ";
            lines.add((fails(first) ? "ERROR: " : "NOTICE: ") + files + first.message());
        }
        return lines;
    }
}
