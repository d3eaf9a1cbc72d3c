package dev.holdfast.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Runs the README's and the docs' examples, by the rules in docs/contributing.md. */
class ExamplesTest {
    private static final String GAP = "…";

    /** The one example that is a whole class. CI runs it as a test of the example project. */
    private static final String EXAMPLE_TEST = "docs/examples/java/src/test/java/StockTest.java";

    @TestFactory
    Stream<DynamicTest> examplesDoWhatTheirPagesSay(@TempDir Path root) throws IOException {
        return ManualPage.all().stream()
                // Only the tests of engine-spark have Spark, and they run that page.
                .filter(page -> !page.file().endsWith("spark.md"))
                .map(
                        page ->
                                DynamicTest.dynamicTest(
                                        page.toString(),
                                        () ->
                                                follow(
                                                        page,
                                                        new ExampleRunner(
                                                                Files.createTempDirectory(
                                                                        root, "page")))));
    }

    @Test
    void onlyBuildsAndBenchmarksAreLeftUnfenced() throws IOException {
        assertThat(ManualPage.all().stream().flatMap(page -> page.indentedCode().stream()))
                .contains("mvn verify")
                .allMatch(line -> line.matches("(mvn|bench/run) .*"));
    }

    @Test
    void exampleProjectHasTheFirstJavaExample() throws IOException {
        String project = ManualPage.read("docs/examples/java/src/main/java/Example.java").text();
        for (String name : List.of("README.md", "docs/java.md")) {
            ManualPage.Block first =
                    ManualPage.read(name).blocks().stream()
                            .filter(block -> block.language().equals("java"))
                            .findFirst()
                            .orElseThrow();
            assertThat(project).as(name).containsIgnoringWhitespaces(first.code());
        }
    }

    private static void follow(ManualPage page, ExampleRunner runner) throws Exception {
        for (ManualPage.Block block : page.blocks()) {
            switch (block.language()) {
                case "java" -> {
                    if (block.code().startsWith("class ")) {
                        assertThat(ManualPage.read(EXAMPLE_TEST).text()).endsWith(block.code());
                    } else {
                        compare(block, runner.runJava(block.code()), "");
                    }
                }
                case "sh" ->
                        compare(block, runner.runShell(block.code(), block.shown() != null), "");
                case "sql" -> compare(block, runner.runSql(block.code()), "(?:[A-Z ]+\\d*\\s+)*");
                default ->
                        assertThat(block.language())
                                .as("the language of %s", block.code())
                                .isIn("", "text");
            }
        }
    }

    /**
     * Any run of white space matches any other, or none. {@code skipped} is what may be printed
     * first without being shown.
     */
    private static void compare(ManualPage.Block block, String printed, String skipped) {
        if (block.shown() != null) {
            String shown =
                    Arrays.stream(block.shown().split(GAP, -1))
                            .map(
                                    part ->
                                            Arrays.stream(part.strip().split("\\s+", -1))
                                                    .map(Pattern::quote)
                                                    .collect(Collectors.joining("\\s*")))
                            .collect(Collectors.joining(".*"));
            assertThat(printed.strip().matches("(?s)" + skipped + shown))
                    .as(
                            "%s%nprints%n%s%nbut the page shows%n%s",
                            block.code(), printed, block.shown())
                    .isTrue();
        }
    }
}
