package dev.holdfast.cli.report;

import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.sql.report.LoadReport;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.function.IntFunction;

/** The pieces of the page. A parameter named {@code html} is markup, and any other is text. */
final class Html {
    private static final int SHOWN_CHARACTERS = 600;

    private Html() {}

    static String text(String text) {
        return Markup.escape(OffendingRow.shorten(text, SHOWN_CHARACTERS));
    }

    static String tag(String name, String cssClass, String... html) {
        return "<"
                + name
                + (cssClass.isEmpty() ? "" : " class=\"" + cssClass + "\"")
                + ">"
                + String.join("", html)
                + "</"
                + name
                + ">";
    }

    static String paragraph(String cssClass, String text) {
        return tag("p", cssClass, text(text));
    }

    /** One part of a bar. It is never too thin to see. */
    static String segment(String cssClass, long part, long whole) {
        return part == 0
                ? ""
                : String.format(
                        Locale.ROOT,
                        "<i class=\"%s\" style=\"width:%.2f%%\"></i>",
                        cssClass,
                        100.0 * part / whole);
    }

    /** A label, a bar and its figures. */
    static String bar(String labelHtml, String segmentsHtml, String figures) {
        return tag(
                "div",
                "row",
                tag("span", "label", labelHtml),
                tag("span", "bar", segmentsHtml),
                tag("span", "figures", text(figures)));
    }

    /** As many of {@code count} items as fit in {@code bytes}, and then how many are left out. */
    static String within(int bytes, int count, IntFunction<String> html) {
        StringBuilder all = new StringBuilder();
        long room = bytes;
        for (int i = 0; i < count; i++) {
            String item = html.apply(i) + "\n";
            room -= item.getBytes(StandardCharsets.UTF_8).length;
            if (room < 0) {
                return all
                        + paragraph(
                                "quiet",
                                "And "
                                        + LoadReport.number(count - i)
                                        + " more, for which this page has no room.");
            }
            all.append(item);
        }
        return all.toString();
    }
}
