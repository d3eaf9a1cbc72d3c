package dev.holdfast.cli.report;

import static dev.holdfast.cli.report.Html.bar;
import static dev.holdfast.cli.report.Html.paragraph;
import static dev.holdfast.cli.report.Html.segment;
import static dev.holdfast.cli.report.Html.tag;
import static dev.holdfast.cli.report.Html.text;
import static dev.holdfast.sql.report.LoadReport.number;

import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.RuleSummary;
import dev.holdfast.sql.report.Sample;
import dev.holdfast.sql.report.ValueCounts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The part of the page on one broken rule: its words, its frequent values and its sample rows. */
final class RuleCard {
    private static final int LISTED_VALUES = 8;
    private static final int LISTED_ROWS = 20;

    private RuleCard() {}

    static String of(int rank, RuleSummary rule, String words) {
        String table = rule.id().table();
        StringBuilder html =
                new StringBuilder(
                        "<article id=\"rule-"
                                + rank
                                + "\" class=\""
                                + (rule.status() == RuleSummary.Status.FAILED ? "failed" : "warned")
                                + "\">");
        html.append(tag("h3", "", text(rank + ". " + words)));
        html.append(
                tag(
                        "p",
                        "",
                        "Broken ",
                        table == null ? "in " : "by ",
                        tag("b", "", text(count(rule))),
                        text(
                                (table == null ? "" : " of " + table)
                                        + ". "
                                        + Objects.requireNonNullElse(rule.allowance(), "")
                                        + " "),
                        tag("code", "", text(rule.id().name()))));
        rule.remarks().forEach(remark -> html.append(paragraph("remark", remark)));
        html.append(values(rule.values())).append(samples(rule));
        if (rule.taken() > 0) {
            html.append(
                    tag(
                            "p",
                            "held",
                            tag(
                                    "b",
                                    "",
                                    text(
                                            LoadReport.count(rule.taken(), "other row")
                                                    + (rule.taken() == 1 ? " is" : " are")
                                                    + " held back by this")),
                            text(", with no other fault: " + rule.takenInWords() + ".")));
        }
        return html.append("</article>").toString();
    }

    /** Such as "4 rows". */
    static String count(RuleSummary rule) {
        return LoadReport.count(rule.faults(), rule.id().table() == null ? "place" : "row");
    }

    private static String values(ValueCounts counts) {
        List<ValueCounts.Value> values = counts.ranked();
        if (values.isEmpty()
                || (values.get(0).rows() == 1
                        && values.stream().allMatch(value -> value.resembles() == null))) {
            return "";
        }
        StringBuilder html =
                new StringBuilder(
                        tag(
                                "h4",
                                "",
                                text(
                                        counts.distinct() == 1
                                                ? "The bad value"
                                                : "The most frequent of "
                                                        + counts.distinctInWords())));
        for (ValueCounts.Value value : values.subList(0, Math.min(LISTED_VALUES, values.size()))) {
            String like =
                    value.resembles() == null
                            ? ""
                            : tag("span", "quiet", " looks like ") + cells(value.resembles());
            html.append(
                    bar(
                            cells(value.texts()) + like,
                            segment("fault", value.rows(), values.get(0).rows()),
                            value.rowsInWords()));
        }
        return html.toString();
    }

    private static String cells(List<? extends @Nullable String> texts) {
        StringJoiner html = new StringJoiner(" ");
        for (String each : texts) {
            html.add(tag("span", "value", cell(each == null ? null : OffendingRow.shorten(each))));
        }
        return html.toString();
    }

    /** Spaces at the ends are a common fault, so they are made visible. */
    private static String cell(@Nullable String value) {
        if (value == null || value.isEmpty()) {
            return tag("em", "", value == null ? "empty" : "text of no length");
        }
        int start = 0;
        int end = value.length();
        while (start < end && Character.isSpaceChar(value.charAt(start))) {
            start++;
        }
        while (start < end && Character.isSpaceChar(value.charAt(end - 1))) {
            end--;
        }
        return spaces(value.substring(0, start))
                + text(value.substring(start, end))
                + spaces(value.substring(end));
    }

    private static String spaces(String spaces) {
        return spaces.isEmpty() ? "" : tag("u", "", text(spaces));
    }

    private static String samples(RuleSummary rule) {
        List<Sample> samples =
                rule.samples().subList(0, Math.min(LISTED_ROWS, rule.samples().size()));
        if (samples.isEmpty()) {
            return "";
        }
        // The files of one table may have different fields.
        Map<List<String>, List<Sample>> byHeadings = new LinkedHashMap<>();
        for (Sample sample : samples) {
            List<String> headings = new ArrayList<>();
            headings.add(sample.place() == null ? "" : sample.place().file().file().label());
            sample.cells().forEach(cell -> headings.add(cell.heading()));
            byHeadings.computeIfAbsent(headings, first -> new ArrayList<>()).add(sample);
        }
        String title =
                samples.size() == rule.faults()
                        ? "Found"
                        : "The first " + samples.size() + " of " + number(rule.faults());
        StringBuilder html = new StringBuilder();
        byHeadings.forEach(
                (headings, rows) ->
                        html.append(
                                        tag(
                                                "h4",
                                                "",
                                                text(html.isEmpty() ? title : "And"),
                                                tag(
                                                        "span",
                                                        "quiet",
                                                        text(
                                                                headings.get(0).isEmpty()
                                                                        ? ""
                                                                        : " in "
                                                                                + headings.get(
                                                                                        0)))))
                                .append(
                                        table(
                                                rows,
                                                rule.id().table() == null
                                                        || !rule.sqlState()
                                                                .matches("2350[23]|23514"))));
        return html.toString();
    }

    /** A row is {@code explained} where its marked cells and the rule's words do not say it all. */
    private static String table(List<Sample> rows, boolean explained) {
        boolean hasLines = rows.get(0).place() != null;
        StringBuilder head = new StringBuilder(hasLines ? tag("th", "number", "line") : "");
        rows.get(0).cells().forEach(cell -> head.append(tag("th", "", text(cell.heading()))));
        StringBuilder body = new StringBuilder();
        for (Sample sample : rows) {
            StringBuilder row =
                    new StringBuilder(
                            sample.place() == null
                                    ? ""
                                    : tag("td", "number", Long.toString(sample.place().line())));
            sample.cells()
                    .forEach(
                            cell ->
                                    row.append(
                                            cell.bad()
                                                    ? tag(
                                                            "td",
                                                            "bad",
                                                            tag("mark", "", cell(cell.text())))
                                                    : tag("td", "", cell(cell.text()))));
            body.append(tag("tr", "", row.toString()));
            if (explained) {
                body.append(
                        tag(
                                "tr",
                                "why",
                                hasLines ? tag("td", "") : "",
                                "<td colspan=\""
                                        + Math.max(1, sample.cells().size())
                                        + "\">"
                                        + text(sample.text())
                                        + "</td>"));
            }
        }
        return tag(
                "div",
                "scroll",
                tag(
                        "table",
                        "",
                        tag("thead", "", tag("tr", "", head.toString())),
                        tag("tbody", "", body.toString())));
    }
}
