package dev.holdfast.cli.load;

import static dev.holdfast.sql.report.LoadReport.number;

import dev.holdfast.cli.print.Console;
import dev.holdfast.cli.print.TerminalText;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.load.reject.LoadCounts;
import dev.holdfast.exec.load.reject.RejectedRow;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.Notices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The counts for each table and each rule, and then each rule's first offenders. */
final class ReadableReport implements LoadReport {
    private static final int LISTED = 5;
    private static final int SHOWN_CHARACTERS = 240;

    private record Subject(String table, String rule, SqlState state) {}

    private static final class Offenders {
        final List<String> first = new ArrayList<>();
        @Nullable String hint;
        long count;
    }

    private final Console console;
    private final Map<Subject, Offenders> offenders = new LinkedHashMap<>();
    private List<TableSummary> tables = List.of();

    ReadableReport(Console console) {
        this.console = console;
    }

    @Override
    public void start(List<TableSummary> summaries) {
        tables = summaries;
    }

    @Override
    public void add(TableSummary table, TableInput.Place place, SqlException error) {
        Offence offence = Objects.requireNonNull(error.offence());
        String constraint = offence.constraint();
        String rule =
                constraint != null
                        ? constraint
                        : offence.columns().isEmpty()
                                ? "form of the row"
                                : "type of " + offence.columns().get(0);
        Offenders group =
                offenders.computeIfAbsent(
                        new Subject(table.table(), rule, error.state()),
                        subject -> new Offenders());
        if (group.count++ < LISTED) {
            String text = OffendingRow.shorten(describe(error, offence), SHOWN_CHARACTERS);
            group.first.add(place.file().file().label() + ":" + place.line() + ": " + text);
            group.hint = group.hint == null ? error.hint() : group.hint;
        }
    }

    @Override
    public void finish(Notices notices, String outcome) {
        tables.forEach(table -> table.forms().forEach(console::println));
        List<List<String>> counts = new ArrayList<>();
        counts.add(List.of("table", "rows", "good", "bad"));
        for (TableSummary table : tables) {
            LoadCounts rows = table.counts();
            counts.add(
                    List.of(
                            table.table(),
                            number(rows.rows()),
                            number(rows.accepted()),
                            number(rows.rejected())));
        }
        printColumns(counts, 1);
        if (!offenders.isEmpty()) {
            List<List<String>> rules = new ArrayList<>();
            rules.add(List.of("table", "rule", "sqlstate", "rows"));
            offenders.forEach(
                    (subject, group) ->
                            rules.add(
                                    List.of(
                                            subject.table,
                                            subject.rule,
                                            subject.state.code(),
                                            number(group.count))));
            printColumns(rules, 3);
            offenders.forEach(this::printOffenders);
        }
        List<String> remarks = notices.forReport();
        if (!remarks.isEmpty()) {
            console.println("");
            remarks.forEach(console::println);
        }
        console.println("");
        console.println(outcome);
    }

    private static String describe(SqlException error, Offence offence) {
        String detail = error.detail();
        if (offence.constraint() != null
                && detail != null
                && error.state().code().startsWith("23")) {
            return detail;
        }
        String message = RejectedRow.message(error);
        String values =
                offence.values().stream()
                        .map(OffendingRow::shorten)
                        .collect(Collectors.joining(", "));
        return message.contains(values)
                ? message
                : "(" + String.join(", ", offence.columns()) + ")=(" + values + "): " + message;
    }

    private void printOffenders(Subject subject, Offenders group) {
        console.println("");
        console.println(subject.rule);
        group.first.forEach(line -> console.println("  " + line));
        if (group.count > LISTED) {
            console.println("  and " + number(group.count - LISTED) + " more");
        }
        if (group.hint != null) {
            console.println("  HINT: " + group.hint);
        }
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
