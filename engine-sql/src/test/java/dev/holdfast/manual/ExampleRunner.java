package dev.holdfast.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Main;
import dev.holdfast.cli.print.Console;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/**
 * Does what a page's examples say, in a folder of its own. Each method returns what was printed.
 */
record ExampleRunner(Path folder) {
    private static final Pattern EXPECTED_STATE = Pattern.compile("(?m)-- ([0-9P][0-9A-Z]{4})$");
    private static final Pattern RAISED_STATE = Pattern.compile("(?m)^ERROR (\\w{5}):");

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

    /** The launcher would build the jar, so these run the classes under test in its place. */
    private static final String LAUNCHER =
            """
            holdfast() { "$JAVA" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC $UNSAFE \\
                --add-opens=java.base/java.nio=ALL-UNNAMED dev.holdfast.cli.Main "$@"; }
            ./holdfast() { holdfast "$@"; }
            """;

    String runJava(String code) throws IOException, ReflectiveOperationException {
        Path classes = Files.createTempDirectory(folder, "java");
        Path source =
                Files.writeString(
                        classes.resolve("Example.java"),
                        IMPORTS
                                + "public class Example { public static void run() throws Exception {\n"
                                + code
                                + "}}");
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        int status =
                ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                printed,
                                printed,
                                "-proc:none",
                                "-encoding",
                                "UTF-8",
                                "-cp",
                                classPath(),
                                source.toString());
        assertThat(status).as("%s", printed).isZero();
        printed.reset();
        PrintStream usual = System.out;
        System.setOut(new PrintStream(printed, true, StandardCharsets.UTF_8));
        try (URLClassLoader loader =
                new URLClassLoader(
                        new URL[] {classes.toUri().toURL()}, getClass().getClassLoader())) {
            loader.loadClass("Example").getMethod("run").invoke(null);
        } finally {
            System.setOut(usual);
        }
        return printed.toString(StandardCharsets.UTF_8);
    }

    /**
     * The page's SQL blocks share a database. Just those statements fail that end in a comment with
     * their SQLSTATE.
     */
    String runSql(String code) {
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        Main.run(
                new Console(
                        new ByteArrayInputStream(code.getBytes(StandardCharsets.UTF_8)),
                        printed,
                        printed,
                        false),
                "sql",
                folder.resolve("database").toString(),
                "--keep-going");
        String output =
                printed.toString(StandardCharsets.UTF_8)
                        .replaceFirst("(?ms)^\\d+ of \\d+ statements? failed[:.].*", "")
                        .replaceAll("(?m)^\\S+:\\d+: (?=ERROR|NOTICE)", "");
        assertThat(firstGroups(RAISED_STATE, output))
                .as("%s%n%s", code, output)
                .isEqualTo(firstGroups(EXPECTED_STATE, code));
        return output;
    }

    /** Stops at the first command that fails. Exit code 1 is an SQL error or a violation. */
    String runShell(String code, boolean mayRefuse) throws IOException, InterruptedException {
        copyExampleFiles();
        ProcessBuilder shell =
                new ProcessBuilder("bash", "-c", LAUNCHER + "set -eo pipefail\n" + code)
                        .directory(folder.toFile())
                        .redirectErrorStream(true);
        shell.environment()
                .put("JAVA", Path.of(System.getProperty("java.home"), "bin", "java").toString());
        shell.environment()
                .put(
                        "UNSAFE",
                        Runtime.version().feature() >= 23
                                ? "--sun-misc-unsafe-memory-access=allow"
                                : "");
        shell.environment().put("CLASSPATH", classPath());
        Process process = shell.start();
        process.getOutputStream().close();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

        assertThat(process.waitFor()).as("%s%n%s", code, output).isBetween(0, mayRefuse ? 1 : 0);
        return output;
    }

    private void copyExampleFiles() throws IOException {
        Path examples = ManualPage.ROOT.resolve("docs/examples");
        try (Stream<Path> files = Files.walk(examples)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Path copy = folder.resolve("docs/examples").resolve(examples.relativize(file));
                Files.createDirectories(copy.getParent());
                Files.write(copy, Files.readAllBytes(file));
            }
        }
    }

    private static String classPath() {
        return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .map(entry -> Path.of(entry).toAbsolutePath().toString())
                .collect(Collectors.joining(File.pathSeparator));
    }

    private static List<String> firstGroups(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(found -> found.group(1)).toList();
    }
}
