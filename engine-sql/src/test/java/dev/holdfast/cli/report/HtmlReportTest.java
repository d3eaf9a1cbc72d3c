package dev.holdfast.cli.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class HtmlReportTest {
    private static final String MARKUP = "</td><script>document.title='ran'</script><img src=x>";
    private final SampleDelivery files = new SampleDelivery();

    @AfterEach
    void removeFiles() {
        files.folder.close();
    }

    @Test
    void thePageHasTheVerdictTheRulesInWordsAndMarkedCells() {
        files.fleet();
        assertThat(page())
                .contains(
                        "The data needs mending",
                        "crew must be more than 0.",
                        "ship must match the id of a row in ship.",
                        "30 other rows are held back",
                        "<td>20</td><td class=\"bad\"><mark>77</mark></td>")
                .doesNotContain("://", "url(", "src=");
        assertThat(page("--warn", "*")).contains("The data is accepted, with faults");
        assertThat(page("--warn", "nothing"))
                .contains("could not be checked", "matches no rule")
                .doesNotContain("crew must");
    }

    @Test
    void conditionsArePutInWords() {
        files.schema(
                        """
        CREATE DOMAIN share AS int CHECK (VALUE BETWEEN 0 AND 100);
        CREATE TABLE t (a share, b text CHECK (b NOT IN ('x', 'y')), c date, d date CHECK (d IS NULL OR d > c), CHECK (NOT (a = 1 AND b LIKE 'z%')));
        CREATE UNIQUE INDEX ON t (c) WHERE d IS NOT NULL;
        """)
                .file("t", "a,b,c,d\n1,a,,\n");
        assertThat(page().replace("&#39;", "'"))
                .contains(
                        "The data is in order",
                        "a must be at least 0, and a must be at most 100.",
                        "b must not be 'x' or 'y'.",
                        "d must be empty, or d must be after c.",
                        "a must not be 1, or b must not be of the pattern 'z%'.",
                        "No two rows in which d is not empty may have the same c.");
    }

    @Test
    void namesAndValuesStayText() {
        assertThat(pageWithMarkup())
                .contains("&lt;script&gt;", "&lt;q&gt;", "\\u202E")
                .doesNotContain("<script", "<img", "<q>", "\u202E");
    }

    @Test
    void thePageStaysUnderFiveMegabytes() {
        List<String> columns = IntStream.range(0, 120).mapToObj(i -> "c" + i).toList();
        files.schema("CREATE TABLE t (" + String.join(" int, ", columns) + " int)")
                .file(
                        "t",
                        String.join(",", columns),
                        20,
                        i -> String.join(",", Collections.nCopies(columns.size(), "&".repeat(70))));
        assertThat(page("--max-violations", "100"))
                .contains("for which this page has no room")
                .endsWith("</html>\n");
        assertThat(files.folder.bytes("page.html").length).isLessThan(5_000_000);
    }

    /**
     * A frame gives the page its width, since a browser's window cannot be as narrow as a phone.
     */
    @Test
    void inABrowserItFitsRunsNothingAndPrints() throws Exception {
        assumeTrue(
                System.getProperty("holdfast.browser") != null,
                "-Dholdfast.browser does not name Chromium");
        String page = pageWithMarkup().replace("&", "&amp;").replace("\"", "&quot;");
        String frames =
                Stream.of(360, 1200)
                        .map(
                                width ->
                                        "<iframe width="
                                                + width
                                                + " srcdoc=\""
                                                + page
                                                + "\"></iframe>")
                        .collect(Collectors.joining());
        files.folder.write(
                "frames.html",
                "<meta charset=utf-8>"
                        + frames
                        + """
        <script>onload = () => document.body.textContent = [...document.querySelectorAll('iframe')].map(frame => {
            const page = frame.contentDocument, root = page.documentElement;
            return [frame.width, root.scrollWidth <= root.clientWidth ? 'fits' : 'overflows', page.querySelectorAll('script, img, q').length,
                frame.contentWindow.getComputedStyle(page.querySelector('mark')).fontWeight, page.title].join(' ');
        }).join('; ');</script>""");
        assertThat(browse("frames.html", "--dump-dom"))
                .contains(
                        "360 fits 0 700 Data check: The data needs mending; 1200 fits 0 700 Data check: The data needs mending");
        browse("page.html", "--print-to-pdf=" + files.folder.path("page.pdf"));
        assertThat(files.folder.read("page.pdf"))
                .startsWith("%PDF")
                .containsPattern("/Count [12]\\b");
    }

    private String pageWithMarkup() {
        files.schema(
                        "CREATE TABLE t (id int, \"<q>\" text CONSTRAINT \"<q>\" CHECK (\"<q>\" = '<img>'), note text)")
                .file("t", "id,<q>,note", 3, i -> i + "," + MARKUP + ",\u202E" + "w".repeat(200));
        return page();
    }

    private String page(String... options) {
        files.check(
                Stream.concat(
                                Stream.of("--report", files.folder.path("page.html")),
                                Stream.of(options))
                        .toArray(String[]::new));
        return files.folder.read("page.html");
    }

    private String browse(String file, String action) throws Exception {
        Path root = files.folder.root();
        List<String> command =
                new ArrayList<>(
                        List.of(
                                System.getProperty("holdfast.browser"),
                                "--headless",
                                "--disable-gpu",
                                "--disable-quic",
                                "--no-first-run",
                                "--disable-background-networking",
                                "--disable-component-update",
                                "--disable-sync",
                                "--user-data-dir=" + Files.createTempDirectory(root, "profile"),
                                action,
                                root.resolve(file).toUri().toString()));
        if (System.getProperty("user.name").equals("root")) {
            command.add(1, "--no-sandbox");
        }
        Process browser =
                new ProcessBuilder(command)
                        .redirectOutput(root.resolve("browser.out").toFile())
                        .redirectError(ProcessBuilder.Redirect.DISCARD)
                        .start();
        try {
            assertThat(browser.waitFor(2, TimeUnit.MINUTES)).isTrue();
        } finally {
            browser.destroy();
        }
        return files.folder.read("browser.out");
    }
}
