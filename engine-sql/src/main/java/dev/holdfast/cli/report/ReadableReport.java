package dev.holdfast.cli.report;

import static dev.holdfast.sql.report.LoadReport.number;

import dev.holdfast.cli.print.Console;
import dev.holdfast.cli.print.TerminalText;
import dev.holdfast.exec.load.reject.LoadCounts;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.LoadSummary;
import dev.holdfast.sql.report.Notices;
import dev.holdfast.sql.report.RuleSummary;
import dev.holdfast.sql.report.ValueCounts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Stream;

/**
 * What to mend first, then the counts for each table and each rule, and then each rule's offenders.
 */
public final class ReadableReport implements LoadReport {
    private static final int HEADLINES = 5;
    private static final int LISTED_VALUES = 5;

    /** Later rules show one row each, unless the user has said how many. */
    private static final int DETAILED_RULES = 10;

    private final Console console;
    private final boolean allSamples;

    /** {@code allSamples} says whether every rule shows all the samples that the summary has. */
    public ReadableReport(Console console, boolean allSamples) {
        this.console = console;
        this.allSamples = allSamples;
    }

    @Override
    public void finish(LoadSummary summary, Notices notices, String outcome, boolean passed) {
        if (!summary.isClean()) {
            printCauses(summary);
        }
        for (TableSummary table : summary.tables()) {
            for (String form : table.forms()) {
                console.println(form);
            }
        }
        printTables(summary);
        if (!summary.isClean()) {
            printRules(summary);
        }
        List<String> remarks = notices.forReport();
        if (!remarks.isEmpty()) {
            console.println("");
            remarks.forEach(console::println);
        }
        console.println("");
        console.println(outcome);
    }

    private void printCauses(LoadSummary summary) {
        List<String> causes = new ArrayList<>(summary.emptyParents());
        int most = causes.size() + HEADLINES;
        for (RuleSummary rule : summary.ranked()) {
            if (rule.faults() > 0 && rule.emptyParent() == null) {
                causes.add(
                        String.join(
                                " ",
                                Stream.concat(Stream.of(rule.headline()), rule.remarks().stream())
                                        .toList()));
            }
        }
        causes.stream().limit(most).forEach(console::println);
        if (causes.size() > most) {
            console.println(
                    "And " + LoadReport.count(causes.size() - most, "more rule") + ", below.");
        }
        console.println("");
    }

    private void printTables(LoadSummary summary) {
        int width = !summary.isClean() && summary.knockOns() > 0 ? 5 : 4;
        List<List<String>> counts = new ArrayList<>();
        counts.add(List.of("table", "rows", "good", "bad", "of them knock-ons").subList(0, width));
        for (TableSummary table : summary.tables()) {
            LoadCounts rows = table.counts();
            counts.add(
                    List.of(
                                    table.table(),
                                    number(rows.rows()),
                                    number(rows.accepted()),
                                    number(rows.rejected()),
                                    number(summary.knockOns(table)))
                            .subList(0, width));
        }
        printColumns(counts, 1);
    }

    private void printRules(LoadSummary summary) {
        List<RuleSummary> broken =
                summary.ranked().stream().filter(rule -> rule.faults() > 0).toList();
        int width = summary.knockOns() > 0 ? 5 : 4;
        List<List<String>> rules = new ArrayList<>();
        rules.add(List.of("table", "rule", "sqlstate", "rows", "rows taken").subList(0, width));
        for (RuleSummary rule : broken) {
            rules.add(
                    List.of(
                                    Objects.requireNonNullElse(rule.id().table(), "(assertion)"),
                                    title(rule),
                                    rule.sqlState(),
                                    number(rule.faults()),
                                    number(rule.taken()))
                            .subList(0, width));
        }
        printColumns(rules, 3);
        for (int i = 0; i < broken.size(); i++) {
            RuleSummary rule = broken.get(i);
            boolean brief = !allSamples && (i >= DETAILED_RULES || rule.emptyParent() != null);
            console.println("");
            console.println(title(rule));
            details(rule, brief).forEach(line -> console.println("  " + line));
        }
    }

    private static String title(RuleSummary rule) {
        return rule.id().name()
                + switch (rule.status()) {
                    case WARNED -> " (warning)";
                    case TOLERATED -> " (tolerated)";
                    case PASSED, FAILED -> "";
                };
    }

    /** The lines on one rule's faults, not yet escaped. */
    static List<String> details(RuleSummary rule, boolean brief) {
        List<String> lines = new ArrayList<>(rule.remarks());
        List<ValueCounts.Value> values = rule.values().ranked();
        // Where no value repeats, the samples say as much.
        if (!values.isEmpty() && values.get(0).rows() > 1) {
            lines.add(
                    LoadReport.rows(rule.faults())
                            + " have "
                            + rule.values().distinctInWords()
                            + ":");
            for (ValueCounts.Value value :
                    values.subList(0, Math.min(values.size(), brief ? 1 : LISTED_VALUES))) {
                lines.add("  " + ValueCounts.quote(value.texts()) + " in " + value.rowsInWords());
            }
        }
        int listed = Math.min(rule.samples().size(), brief ? 1 : Integer.MAX_VALUE);
        rule.samples().subList(0, listed).forEach(sample -> lines.add(sample.line()));
        if (rule.faults() > listed) {
            lines.add(
                    listed == 0
                            ? number(rule.faults()) + " not listed"
                            : "and " + number(rule.faults() - listed) + " more");
        }
        if (rule.hint() != null) {
            lines.add("HINT: " + rule.hint());
        }
        if (rule.taken() > 0) {
            lines.add("Knock-ons: " + rule.takenInWords());
            rule.takenSamples().stream()
                    .limit(brief ? 1 : Long.MAX_VALUE)
                    .forEach(sample -> lines.add("  " + sample.line()));
        }
        return lines;
    }

    /** The columns from {@code firstNumber} on are aligned to the right. */
    private void printColumns(List<List<String>> rows, int firstNumber) {
        int[] widths = new int[rows.get(0).size()];
        rows.forEach(row -> Arrays.setAll(widths, i -> Math.max(widths[i], width(row.get(i)))));
        console.println("");
        for (List<String> row : rows) {
            StringJoiner line = new StringJoiner("  ");
            for (int i = 0; i < widths.length; i++) {
                String gap = " ".repeat(widths[i] - width(row.get(i)));
                line.add(i < firstNumber ? row.get(i) + gap : gap + row.get(i));
            }
            console.println(line.toString());
        }
    }

    private static int width(String cell) {
        return TerminalText.width(TerminalText.escape(cell));
    }
}
