package dev.holdfast;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles and runs every Java block of the README and the docs. A text block right after one is
 * what it prints.
 */
class DocumentedJavaTest {
    static final Path ROOT = Files.isDirectory(Path.of("docs")) ? Path.of(".") : Path.of("..");

    private static final Pattern BLOCK =
            Pattern.compile("(?s)```java\n((?:(?!```).)*+)```\\s*(?:```text\n(.*?)```)?");

    private static final String IMPORTS =
            Stream.of(
                            "dev.holdfast",
                            "dev.holdfast.jdbc",
                            "java.nio.file",
                            "java.sql",
                            "java.time",
                            "java.util",
                            "org.apache.arrow.memory",
                            "org.apache.arrow.vector")
                    .map(name -> "import " + name + ".*;\n")
                    .collect(Collectors.joining());

    @Test
    void examplesPrintWhatThePagesSay(@TempDir Path directory) throws Exception {
        List<MatchResult> blocks = new ArrayList<>(blocks(ROOT.resolve("README.md")));
        try (Stream<Path> pages = Files.list(ROOT.resolve("docs"))) {
            for (Path page : pages.filter(Files::isRegularFile).toList()) {
                blocks.addAll(blocks(page));
            }
        }
        assertThat(blocks).isNotEmpty();
        compile(blocks, directory);
        try (URLClassLoader loader =
                new URLClassLoader(
                        new URL[] {directory.toUri().toURL()}, getClass().getClassLoader())) {
            for (int i = 0; i < blocks.size(); i++) {
                String printed = run(loader.loadClass("Examples"), "example" + i);
                if (blocks.get(i).group(2) != null) {
                    assertThat(printed)
                            .as(blocks.get(i).group(1))
                            .isEqualToNormalizingNewlines(blocks.get(i).group(2));
                }
            }
        }
    }

    @Test
    void exampleProjectHasTheFirstExample() throws IOException {
        String project =
                Files.readString(ROOT.resolve("docs/examples/java/src/main/java/Example.java"));
        for (String page : List.of("README.md", "docs/java.md")) {
            blocks(ROOT.resolve(page)).stream()
                    .limit(1)
                    .forEach(
                            block ->
                                    assertThat(project)
                                            .as(page)
                                            .containsIgnoringWhitespaces(block.group(1)));
        }
    }

    private static List<MatchResult> blocks(Path page) throws IOException {
        return BLOCK.matcher(Files.readString(page)).results().toList();
    }

    private static void compile(List<MatchResult> blocks, Path directory) throws IOException {
        String methods =
                IntStream.range(0, blocks.size())
                        .mapToObj(
                                i ->
                                        "public static void example"
                                                + i
                                                + "() throws Exception {\n"
                                                + blocks.get(i).group(1)
                                                + "}\n")
                        .collect(Collectors.joining());
        Path source =
                Files.writeString(
                        directory.resolve("Examples.java"),
                        IMPORTS + "public class Examples {\n" + methods + "}\n");
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status =
                ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                errors,
                                errors,
                                "-proc:none",
                                "-encoding",
                                "UTF-8",
                                "-cp",
                                System.getProperty("java.class.path"),
                                source.toString());
        assertThat(status).as(errors.toString(StandardCharsets.UTF_8)).isZero();
    }

    private static String run(Class<?> examples, String method)
            throws ReflectiveOperationException {
        PrintStream usual = System.out;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setOut(new PrintStream(printed, true, StandardCharsets.UTF_8));
        try {
            examples.getMethod(method).invoke(null);
        } finally {
            System.setOut(usual);
        }
        return printed.toString(StandardCharsets.UTF_8);
    }
}
