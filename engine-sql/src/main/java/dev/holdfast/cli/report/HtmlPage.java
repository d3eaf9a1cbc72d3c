package dev.holdfast.cli.report;

import static dev.holdfast.cli.report.Html.bar;
import static dev.holdfast.cli.report.Html.paragraph;
import static dev.holdfast.cli.report.Html.segment;
import static dev.holdfast.cli.report.Html.tag;
import static dev.holdfast.cli.report.Html.text;
import static dev.holdfast.cli.report.Html.within;
import static dev.holdfast.sql.report.LoadReport.number;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.reject.LoadCounts;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.LoadSummary;
import dev.holdfast.sql.report.Notices;
import dev.holdfast.sql.report.RuleId;
import dev.holdfast.sql.report.RuleSummary;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One page for the owner of the data. It has no script and fetches nothing. Each list has a budget
 * of bytes, and together they keep the page under 5 MB.
 */
final class HtmlPage {
    private static final int CARD_BYTES = 3_000_000;

    /** For each of the six other lists. */
    private static final int LIST_BYTES = 250_000;

    private final LoadSummary summary;
    private final Map<RuleId, String> words;
    private final List<RuleSummary> broken;

    private HtmlPage(LoadSummary summary) {
        this.summary = summary;
        this.words = summary.rulesInWords();
        this.broken = summary.ranked().stream().filter(rule -> rule.faults() > 0).toList();
    }

    static String of(LoadSummary summary, Notices notices, String outcome, boolean passed) {
        HtmlPage page = new HtmlPage(summary);
        String verdict =
                !passed
                        ? "The data needs mending"
                        : summary.isClean()
                                ? "The data is in order"
                                : "The data is accepted, with faults";
        return document(
                verdict,
                !passed ? "failed" : summary.isClean() ? "passed" : "warned",
                outcome,
                page.figures()
                        + page.causes(notices)
                        + page.tables()
                        + page.cards()
                        + page.notes(notices)
                        + page.kept());
    }

    static String of(SqlException error) {
        String more =
                Stream.of(error.detail(), error.hint())
                        .filter(Objects::nonNull)
                        .map(line -> paragraph("", line))
                        .collect(Collectors.joining());
        return document("The data could not be checked", "failed", error.getMessage(), more);
    }

    private static String document(String verdict, String cssClass, String outcome, String html) {
        return """
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            """
                + tag("title", "", text("Data check: " + verdict))
                + tag("style", "", styles())
                + "</head>\n"
                + tag(
                        "body",
                        "",
                        tag(
                                "main",
                                "",
                                tag(
                                        "header",
                                        cssClass,
                                        paragraph(
                                                "kind",
                                                "Data check \u00b7 "
                                                        + LocalDate.now(ZoneId.systemDefault())),
                                        tag("h1", "", text(verdict)),
                                        paragraph("", outcome)),
                                html,
                                tag("footer", "quiet", "Checked by Holdfast.")))
                + "</html>\n";
    }

    private static String styles() {
        try (InputStream in =
                Objects.requireNonNull(HtmlPage.class.getResourceAsStream("report.css"))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String figures() {
        long knockOns = summary.knockOns();
        return tag(
                "div",
                "tiles",
                tile("", summary.accepted() + summary.rejected(), "rows read"),
                tile("good", summary.accepted(), "good"),
                tile("fault", summary.rejected() - knockOns, "with a fault"),
                tile("knock", knockOns, "held back by those"));
    }

    private static String tile(String cssClass, long count, String what) {
        return tag("div", "", tag("b", count == 0 ? "" : cssClass, number(count)), text(what));
    }

    private String causes(Notices notices) {
        List<String> first = new ArrayList<>(summary.emptyParents());
        notices.all().stream().filter(notices::fails).map(Notices::describe).forEach(first::add);
        if (first.isEmpty() && broken.isEmpty()) {
            return "";
        }
        long longest = broken.stream().mapToLong(RuleSummary::faults).max().orElse(1);
        return section(
                "What to mend",
                within(LIST_BYTES, first.size(), i -> paragraph("remark", first.get(i)))
                        + within(LIST_BYTES, broken.size(), i -> ruleBar(i, longest)));
    }

    private String ruleBar(int rank, long longest) {
        RuleSummary rule = broken.get(rank);
        String table = rule.id().table();
        String link =
                "<a href=\"#rule-"
                        + (rank + 1)
                        + "\">"
                        + text(
                                (rank + 1)
                                        + ". "
                                        + (table == null ? "" : table + ": ")
                                        + OffendingRow.shorten(wordsOf(rule), 120))
                        + "</a>";
        return bar(
                link,
                segment(
                        rule.status() == RuleSummary.Status.FAILED ? "fault" : "allowed",
                        rule.faults(),
                        longest),
                RuleCard.count(rule)
                        + (rule.taken() == 0 ? "" : ", holding back " + number(rule.taken())));
    }

    private String tables() {
        List<LoadReport.TableSummary> tables = summary.tables();
        String legend =
                tag(
                        "p",
                        "legend",
                        tag("span", "", tag("i", "good"), "good"),
                        tag("span", "", tag("i", "fault"), "with a fault"),
                        tag(
                                "span",
                                "",
                                tag("i", "knock"),
                                "held back: it refers to a bad row, and has no fault of its own"));
        return section(
                "Tables",
                within(LIST_BYTES, tables.size(), i -> tableBar(tables.get(i)))
                        + (summary.rejected() == 0 ? "" : legend));
    }

    private String tableBar(LoadReport.TableSummary table) {
        LoadCounts counts = table.counts();
        long knockOns = summary.knockOns(table);
        return bar(
                text(table.table()),
                segment("good", counts.accepted(), counts.rows())
                        + segment("fault", counts.rejected() - knockOns, counts.rows())
                        + segment("knock", knockOns, counts.rows()),
                counts.rows() == 0
                        ? "no rows"
                        : number(counts.accepted()) + " of " + number(counts.rows()) + " good");
    }

    private String cards() {
        return broken.isEmpty()
                ? ""
                : section(
                        "The faults, rule by rule",
                        within(
                                CARD_BYTES,
                                broken.size(),
                                i -> RuleCard.of(i + 1, broken.get(i), wordsOf(broken.get(i)))));
    }

    private String notes(Notices notices) {
        List<String> notes =
                notices.all().stream()
                        .filter(
                                notice ->
                                        !notices.fails(notice)
                                                && notice.kind() != Notice.Kind.GUESS)
                        .map(Notices::describe)
                        .toList();
        List<String> forms =
                summary.tables().stream().flatMap(table -> table.forms().stream()).toList();
        return (notes.isEmpty()
                        ? ""
                        : section(
                                "Also worth knowing",
                                within(
                                        LIST_BYTES,
                                        notes.size(),
                                        i -> paragraph("line", notes.get(i)))))
                + section(
                        "How the files were read",
                        within(LIST_BYTES, forms.size(), i -> paragraph("line", forms.get(i))));
    }

    private String kept() {
        List<RuleId> kept = new ArrayList<>(words.keySet());
        kept.removeAll(broken.stream().map(RuleSummary::id).collect(Collectors.toSet()));
        return tag(
                "details",
                "",
                tag("summary", "", text(LoadReport.count(kept.size(), "rule") + " found no fault")),
                within(
                        LIST_BYTES,
                        kept.size(),
                        i ->
                                paragraph(
                                        "line",
                                        (kept.get(i).table() == null
                                                        ? ""
                                                        : kept.get(i).table() + ": ")
                                                + words.get(kept.get(i)))));
    }

    private String wordsOf(RuleSummary rule) {
        return Objects.requireNonNull(words.get(rule.id()));
    }

    private static String section(String title, String html) {
        return tag("section", "", tag("h2", "", text(title)), html);
    }
}
