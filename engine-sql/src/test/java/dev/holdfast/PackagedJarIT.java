package dev.holdfast;

import static dev.holdfast.manual.ManualPage.ROOT;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassWriter;
import org.slf4j.LoggerFactory;

/** Tests the self-contained jar, after Maven has built it. */
class PackagedJarIT {
    private static final Path JAR = ROOT.resolve("engine-sql/target/holdfast.jar");

    @Test
    void keepsOnlyTheNamesThatItMust() throws IOException {
        try (JarFile jar = new JarFile(JAR.toFile())) {
            List<String> names =
                    jar.stream()
                            .filter(entry -> !entry.isDirectory())
                            .map(JarEntry::getName)
                            .toList();
            assertThat(names)
                    .filteredOn(
                            name ->
                                    name.endsWith(".class")
                                            || name.startsWith("META-INF/services/"))
                    .allMatch(
                            name ->
                                    name.matches(
                                            "(META-INF/services/)?(dev.holdfast|org.apache.arrow|com.google.flatbuffers|org.jspecify|org.jline|java.sql).*"));
            assertThat(
                            new String(
                                    jar.getInputStream(jar.getEntry("META-INF/LICENSE.txt"))
                                            .readAllBytes(),
                                    StandardCharsets.UTF_8))
                    .contains("QOS.ch", "Apache License");
            assertThat(names)
                    .contains(
                            "META-INF/LICENSE",
                            "META-INF/NOTICE",
                            "META-INF/NOTICE.txt",
                            "META-INF/THIRD-PARTY");
        }
    }

    @Test
    void passesOnTheNoticesThatTheLibrariesJarsLack() throws IOException {
        try (JarFile jar = new JarFile(JAR.toFile())) {
            for (String library : List.of("ASM", "JLine", "RE2J")) {
                assertThat(jar.getInputStream(jar.getEntry("META-INF/" + library + "-LICENSE")))
                        .asString(StandardCharsets.UTF_8)
                        .contains(
                                "Copyright (c)",
                                "Redistributions in binary form",
                                "POSSIBILITY OF SUCH DAMAGE");
            }
        }
    }

    @Test
    void runsTheExampleSilentlyWithNoFlag() throws Exception {
        Path project = ROOT.resolve("docs/examples/java");
        assertThat(
                        java(
                                "-cp",
                                JAR.toString(),
                                project.resolve("src/main/java/Example.java").toString()))
                .isEqualToNormalizingNewlines(Files.readString(project.resolve("expected.txt")));
    }

    @Test
    void leavesAProgramItsOwnLibrariesAndLogging(@TempDir Path directory) throws Exception {
        Path program =
                Files.writeString(
                        directory.resolve("Program.java"),
                        """
                public class Program {
                    public static void main(String[] args) throws Exception {
                        try (var connection = java.sql.DriverManager.getConnection("jdbc:holdfast:" + args[0])) {
                            connection.createStatement().execute("CREATE TABLE t (j jsonb, n int CHECK (n % 7 < 7));"
                                    + "INSERT INTO t SELECT '{}', n FROM generate_series(1, 50000) n");
                        }
                        for (Class<?> own : new Class<?>[] {com.fasterxml.jackson.core.JsonFactory.class,
                                org.objectweb.asm.ClassWriter.class, org.slf4j.LoggerFactory.class}) {
                            System.out.println(own.getProtectionDomain().getCodeSource().getLocation());
                        }
                        org.slf4j.LoggerFactory.getILoggerFactory();
                    }
                }""");
        StringBuilder classPath = new StringBuilder(JAR.toString());
        for (Class<?> own : List.of(JsonFactory.class, ClassWriter.class, LoggerFactory.class)) {
            classPath
                    .append(File.pathSeparator)
                    .append(
                            Path.of(
                                    own.getProtectionDomain()
                                            .getCodeSource()
                                            .getLocation()
                                            .toURI()));
        }
        assertThat(
                        java(
                                "-cp",
                                classPath.toString(),
                                program.toString(),
                                directory.resolve("db").toString()))
                .contains("jackson-core-", "asm-", "slf4j-api-", "No SLF4J providers were found")
                .doesNotContain("holdfast.jar");
    }

    /**
     * Both streams of a JVM that must succeed, without the warning about off-heap access that newer
     * JDKs give.
     */
    private static String java(String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(arguments));
        command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output.replaceAll(
                "(?m)^WARNING: .*(sun\\.misc\\.Unsafe|Please consider reporting this).*\\R", "");
    }
}
