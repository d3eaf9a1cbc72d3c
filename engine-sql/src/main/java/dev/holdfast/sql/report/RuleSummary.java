package dev.holdfast.sql.report;

import dev.holdfast.core.error.Offence;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** What was found under one rule. It keeps counts and a few samples, however many rows break it. */
public final class RuleSummary {
    private static final int KNOCK_ON_SAMPLES = 2;

    /** The JSON report gives these names in lower case. */
    public enum Status {
        /** No row breaks it by a fault of its own. */
        PASSED,
        WARNED,
        TOLERATED,
        FAILED
    }

    private final RuleId id;
    private final long tableRows;
    private final @Nullable Tolerance tolerance;
    private final ValueCounts values = new ValueCounts();
    private final List<Sample> samples = new ArrayList<>();
    private final List<Sample> takenSamples = new ArrayList<>();
    private final Map<String, Long> takenByTable = new LinkedHashMap<>();
    private @Nullable String state;
    private @Nullable String hint;
    private @Nullable String emptyParent;
    private long faults;
    private long knockOns;

    /** {@code tableRows} is what a percentage is taken of. */
    RuleSummary(RuleId id, long tableRows, @Nullable Tolerance tolerance) {
        this.id = id;
        this.tableRows = tableRows;
        this.tolerance = tolerance;
    }

    public RuleId id() {
        return id;
    }

    /** That of its first violation. A type can be broken in several ways. */
    public String sqlState() {
        return Objects.requireNonNull(state);
    }

    /** The violations that are no knock-ons. */
    public long faults() {
        return faults;
    }

    /** The violations of this foreign key that are due to a rejected parent. */
    public long knockOns() {
        return knockOns;
    }

    /** The rows, in any table, that are bad only because of this rule's faults. */
    public long taken() {
        return takenByTable.values().stream().mapToLong(Long::longValue).sum();
    }

    public ValueCounts values() {
        return values;
    }

    /** The first of its faults. */
    public List<Sample> samples() {
        return samples;
    }

    /** The first of the rows that it has {@link #taken}. */
    public List<Sample> takenSamples() {
        return takenSamples;
    }

    public @Nullable String hint() {
        return hint;
    }

    /** For a foreign key whose parent has no file or an empty one, a clause that says so. */
    public @Nullable String emptyParent() {
        return emptyParent;
    }

    public void setEmptyParent(String clause) {
        emptyParent = clause;
    }

    public Status status() {
        if (faults == 0) {
            return Status.PASSED;
        } else if (tolerance == null || faults > tolerance.allowed(tableRows)) {
            return Status.FAILED;
        }
        return tolerance.limit() == null ? Status.WARNED : Status.TOLERATED;
    }

    /** Such as "4 rows of routes fail route_color_check, and take 23,427 rows with them." */
    public String headline() {
        boolean one = faults == 1;
        String text =
                id.table() == null
                        ? "The assertion "
                                + id.name()
                                + " is broken in "
                                + LoadReport.count(faults, "place")
                        : LoadReport.rows(faults)
                                + " of "
                                + id.table()
                                + (one ? " fails " : " fail ")
                                + (id.constraint() == null ? "the " : "")
                                + id.name();
        if (taken() > 0) {
            text +=
                    (one ? ", and takes " : ", and take ")
                            + LoadReport.rows(taken())
                            + (one ? " with it" : " with them");
        }
        String allowance = allowance();
        return text + "." + (allowance == null ? "" : " " + allowance);
    }

    /** A sentence on how far it may be broken, if it may be. */
    public @Nullable String allowance() {
        if (tolerance == null) {
            return null;
        }
        RowLimit limit = tolerance.limit();
        if (limit == null) {
            return "This is only a warning.";
        }
        return "That is "
                + (status() == Status.FAILED ? "more than" : "within")
                + " the tolerance of "
                + limit
                + (limit.percentage() ? " (" + LoadReport.rows(limit.of(tableRows)) + ")." : ".");
    }

    /** Such as "120 in trips, 23,307 in stop_times". */
    public String takenInWords() {
        StringJoiner tables = new StringJoiner(", ");
        takenByTable.forEach((table, rows) -> tables.add(LoadReport.number(rows) + " in " + table));
        return tables.toString();
    }

    /** Sentences on what may lie behind its faults. */
    public List<String> remarks() {
        List<String> remarks = new ArrayList<>();
        if (emptyParent != null) {
            remarks.add("Their parents are missing: " + emptyParent + ".");
        }
        List<ValueCounts.Value> near =
                values.ranked().stream().filter(value -> value.resembles() != null).toList();
        if (!near.isEmpty()) {
            long rows = near.stream().mapToLong(ValueCounts.Value::rows).sum();
            remarks.add(
                    (values.isComplete() ? "" : "At least ")
                            + LoadReport.rows(rows)
                            + " would match but for case or spaces: "
                            + ValueCounts.quote(near.get(0).texts())
                            + " is like "
                            + ValueCounts.quote(Objects.requireNonNull(near.get(0).resembles()))
                            + ".");
        }
        return remarks;
    }

    void add(Finding finding, List<@Nullable String> fields, int mostSamples) {
        state = state == null ? finding.error().code() : state;
        if (finding.cause() != null) {
            knockOns++;
            return;
        }
        faults++;
        hint = hint == null ? finding.error().hint() : hint;
        Offence offence = finding.offence();
        if (!offence.values().isEmpty()) {
            values.add(offence.columns(), offence.values());
        }
        if (samples.size() < mostSamples) {
            samples.add(Sample.of(finding, fields));
        }
    }

    /** Charges it with a row that is bad only because of one of its faults. */
    void take(Finding knockOn, int mostSamples) {
        takenByTable.merge(knockOn.table(), 1L, Long::sum);
        if (takenSamples.size() < Math.min(KNOCK_ON_SAMPLES, mostSamples)) {
            takenSamples.add(Sample.of(knockOn, List.of()));
        }
    }
}
