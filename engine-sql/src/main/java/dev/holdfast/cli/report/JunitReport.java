package dev.holdfast.cli.report;

import dev.holdfast.cli.print.Console;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.LoadSummary;
import dev.holdfast.sql.report.Notices;
import dev.holdfast.sql.report.RuleId;
import dev.holdfast.sql.report.RuleSummary;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * JUnit XML, with a suite for each table and a test case for each rule. All else goes to standard
 * error.
 */
public final class JunitReport implements LoadReport {
    private enum Result {
        SUCCESS,
        FAILURE,
        ERROR
    }

    /** {@code type} and {@code message} are those of a failure or an error. */
    private record TestCase(
            String name, Result result, String type, String message, List<String> lines) {}

    private final Console console;
    private boolean finished;

    public JunitReport(Console console) {
        this.console = console;
    }

    @Override
    public void start(List<TableSummary> tables) {
        tables.forEach(table -> table.forms().forEach(console::tell));
    }

    @Override
    public void finish(LoadSummary summary, Notices notices, String outcome, boolean passed) {
        Map<String, List<TestCase>> suites = new LinkedHashMap<>();
        summary.rulesInWords()
                .forEach(
                        (id, words) ->
                                suites.computeIfAbsent(
                                                Objects.requireNonNullElse(
                                                        id.table(), "(assertions)"),
                                                table -> new ArrayList<>())
                                        .add(testCase(id, words, summary.find(id))));
        for (Notice notice : notices.all()) {
            if (notices.fails(notice)) {
                String kind = notice.kind().name().toLowerCase(Locale.ROOT);
                String text = Notices.describe(notice);
                suites.computeIfAbsent("(delivery)", name -> new ArrayList<>())
                        .add(new TestCase(text, Result.FAILURE, kind, text, List.of(text)));
            }
        }
        write(suites);
        notices.tell();
        console.tell(outcome);
    }

    @Override
    public void fail(SqlException error) {
        if (!finished) {
            List<String> lines =
                    Stream.of(error.getMessage(), error.detail(), error.hint())
                            .filter(Objects::nonNull)
                            .toList();
            write(
                    Map.of(
                            "(delivery)",
                            List.of(
                                    new TestCase(
                                            "the files can be checked",
                                            Result.ERROR,
                                            error.code(),
                                            error.getMessage(),
                                            lines))));
        }
    }

    private static TestCase testCase(RuleId id, String words, @Nullable RuleSummary rule) {
        if (rule == null) {
            return new TestCase(id.name(), Result.SUCCESS, "", "", List.of());
        }
        List<String> lines = new ArrayList<>(List.of(words));
        if (rule.faults() > 0) {
            lines.add(rule.headline());
            lines.addAll(ReadableReport.details(rule, false));
        }
        if (rule.knockOns() > 0) {
            lines.add(
                    "Not counted here, because their parents were rejected: "
                            + LoadReport.rows(rule.knockOns())
                            + ".");
        }
        return new TestCase(
                id.name(),
                rule.status() == RuleSummary.Status.FAILED ? Result.FAILURE : Result.SUCCESS,
                rule.sqlState(),
                rule.headline(),
                lines);
    }

    private void write(Map<String, List<TestCase>> suites) {
        finished = true;
        console.print("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        console.print(
                "<testsuites"
                        + counts(
                                "holdfast", suites.values().stream().flatMap(List::stream).toList())
                        + ">\n");
        suites.forEach(
                (suite, cases) -> {
                    console.print("  <testsuite" + counts(suite, cases) + ">\n");
                    cases.forEach(each -> write(suite, each));
                    console.print("  </testsuite>\n");
                });
        console.print("</testsuites>\n");
    }

    private void write(String suite, TestCase test) {
        console.print(
                "    <testcase"
                        + attribute("classname", suite)
                        + attribute("name", test.name)
                        + " time=\"0\"");
        if (test.lines.isEmpty()) {
            console.print("/>\n");
            return;
        }
        String tag =
                test.result == Result.SUCCESS
                        ? "system-out"
                        : test.result.name().toLowerCase(Locale.ROOT);
        String attributes =
                test.result == Result.SUCCESS
                        ? ""
                        : attribute("type", test.type) + attribute("message", test.message);
        String text = test.lines.stream().map(Markup::escape).collect(Collectors.joining("\n"));
        console.print(
                ">\n      <" + tag + attributes + ">" + text + "</" + tag + ">\n    </testcase>\n");
    }

    private static String counts(String name, List<TestCase> cases) {
        return attribute("name", name)
                + attribute("tests", cases.size())
                + attribute(
                        "failures",
                        cases.stream().filter(test -> test.result == Result.FAILURE).count())
                + attribute(
                        "errors",
                        cases.stream().filter(test -> test.result == Result.ERROR).count());
    }

    private static String attribute(String name, Object value) {
        return " " + name + "=\"" + Markup.escape(value.toString()) + "\"";
    }
}
