package dev.holdfast.sql.report;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the findings of a check or a load by rule, in memory that their number does not affect.
 */
public final class LoadSummary {
    public static final int DEFAULT_SAMPLES = 5;

    private static final int MOST_SAMPLES = 100;

    /** For the values of all rules together. */
    private static final long VALUE_BYTES = 8 << 20;

    private final List<Tolerance> tolerances;
    private final int samples;
    private final Map<RuleId, RuleSummary> rules = new LinkedHashMap<>();
    private final Map<String, Long> knockOnRows = new HashMap<>();
    private List<LoadReport.TableSummary> tables = List.of();
    private @Nullable Catalog catalog;
    private long valueBytes;

    /** Keeps so many {@code samples} for each rule, but at most a hundred. */
    public LoadSummary(List<Tolerance> tolerances, long samples) {
        this.tolerances = tolerances;
        this.samples = (int) Math.min(samples, MOST_SAMPLES);
    }

    /**
     * Comes before any file is read, and fails if a tolerance matches none of the schema's rules.
     */
    public void setCatalog(Catalog schema) {
        catalog = schema;
        if (!tolerances.isEmpty()) {
            Set<RuleId> known =
                    RuleWords.of(
                                    schema,
                                    schema.all(TableDef.class).stream()
                                            .filter(table -> !table.isSystem())
                                            .toList())
                            .keySet();
            tolerances.forEach(tolerance -> tolerance.requireMatch(known));
        }
    }

    /**
     * Takes the schema without the rules that will not be checked, which tolerances may still name.
     */
    public void narrowCatalog(Catalog checked) {
        catalog = checked;
    }

    public void setTables(List<LoadReport.TableSummary> counted) {
        tables = counted;
    }

    /** Takes all the violations of one row, or one of an assertion. */
    public void add(List<Finding> row, List<@Nullable String> fields) {
        boolean ownFault = false;
        for (Finding finding : row) {
            RuleSummary rule = rule(finding.rule());
            valueBytes -= rule.values().bytes();
            rule.add(finding, fields, samples);
            valueBytes += rule.values().bytes();
            ownFault |= finding.cause() == null;
        }
        if (!ownFault) {
            Finding first = row.get(0);
            rule(Objects.requireNonNull(first.cause()).rootRule()).take(first, samples);
            knockOnRows.merge(first.table(), 1L, Long::sum);
        }
        while (valueBytes > VALUE_BYTES) {
            ValueCounts largest =
                    rules.values().stream()
                            .map(RuleSummary::values)
                            .max(Comparator.comparingLong(ValueCounts::bytes))
                            .orElseThrow();
            valueBytes -= largest.bytes();
            largest.forgetRarerHalf();
            valueBytes += largest.bytes();
        }
    }

    public List<LoadReport.TableSummary> tables() {
        return tables;
    }

    public long accepted() {
        long sum = 0;
        for (LoadReport.TableSummary table : tables) {
            sum += table.counts().accepted();
        }
        return sum;
    }

    public long rejected() {
        long sum = 0;
        for (LoadReport.TableSummary table : tables) {
            sum += table.counts().rejected();
        }
        return sum;
    }

    /** The rejected rows that have no fault of their own. */
    public long knockOns() {
        return knockOnRows.values().stream().mapToLong(Long::longValue).sum();
    }

    public long knockOns(LoadReport.TableSummary table) {
        return knockOnRows.getOrDefault(table.table(), 0L);
    }

    public boolean isClean() {
        return rules.isEmpty();
    }

    /** Whether no rule is broken more often than it may be. */
    public boolean passes() {
        return isClean()
                || rules.values().stream()
                        .noneMatch(rule -> rule.status() == RuleSummary.Status.FAILED);
    }

    /** The rules that have violations: those that fail first, and then by their own faults. */
    public List<RuleSummary> ranked() {
        List<RuleSummary> ranked = new ArrayList<>(rules.values());
        if (ranked.size() > 1) {
            ranked.sort(
                    Comparator.comparing(
                                    (RuleSummary rule) ->
                                            rule.status() == RuleSummary.Status.FAILED)
                            .thenComparingLong(RuleSummary::faults)
                            .thenComparingLong(RuleSummary::taken)
                            .reversed());
        }
        return ranked;
    }

    /** Null if the rule has no violation. */
    public @Nullable RuleSummary find(RuleId id) {
        return rules.get(id);
    }

    /** Every rule that was judged, with a sentence on what it demands. */
    public Map<RuleId, String> rulesInWords() {
        Map<RuleId, String> words =
                RuleWords.of(
                        Objects.requireNonNull(catalog),
                        tables.stream().map(table -> table.counts().table()).toList());
        rules.keySet().forEach(id -> words.putIfAbsent(id, RuleWords.unknown(id)));
        return words;
    }

    /** A sentence for each parent without rows that has left orphans, those with most first. */
    public List<String> emptyParents() {
        Map<String, List<RuleSummary>> byParent = new LinkedHashMap<>();
        for (RuleSummary rule : ranked()) {
            if (rule.emptyParent() != null) {
                byParent.computeIfAbsent(rule.emptyParent(), clause -> new ArrayList<>()).add(rule);
            }
        }
        List<String> sentences = new ArrayList<>();
        byParent.forEach(
                (clause, orphaned) -> {
                    long faults = orphaned.stream().mapToLong(RuleSummary::faults).sum();
                    sentences.add(
                            "Because "
                                    + clause
                                    + ", "
                                    + LoadReport.count(faults, "reference")
                                    + " to it "
                                    + (faults == 1 ? "fails" : "fail")
                                    + (orphaned.size() == 1
                                            ? ", in " + orphaned.get(0).id().table()
                                            : ", under " + orphaned.size() + " rules")
                                    + ".");
                });
        return sentences;
    }

    /** A sentence on the assertions that are broken, if any is. */
    public @Nullable String brokenAssertions() {
        List<String> names = new ArrayList<>();
        for (RuleId id : rules.keySet()) {
            if (id.table() == null) {
                names.add(id.name());
            }
        }
        return names.isEmpty()
                ? null
                : names.size() == 1
                        ? "The assertion " + names.get(0) + " is broken."
                        : "The assertions " + String.join(", ", names) + " are broken.";
    }

    private RuleSummary rule(RuleId id) {
        RuleSummary rule = rules.get(id);
        if (rule == null) {
            long rows = rowsUnder(id);
            rule = new RuleSummary(id, rows, Tolerance.choose(tolerances, id, rows));
            rules.put(id, rule);
        }
        return rule;
    }

    /** The rows of a rule's table, or of all the tables that an assertion reads. */
    private long rowsUnder(RuleId id) {
        List<Integer> read =
                Objects.requireNonNull(catalog).assertions().stream()
                        .filter(assertion -> RuleId.of(assertion).equals(id))
                        .flatMap(assertion -> assertion.tables().stream())
                        .toList();
        return tables.stream()
                .filter(
                        table ->
                                table.table().equals(id.table())
                                        || read.contains(table.counts().table().oid()))
                .mapToLong(table -> table.counts().rows())
                .sum();
    }
}
