package dev.holdfast.sql;

import dev.holdfast.testing.LeakCheck;
import dev.holdfast.testing.SltScript;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs every {@code .slt} file under {@code slt}. {@code -Dslt=TEXT} keeps those with TEXT in their
 * path.
 */
@ExtendWith(LeakCheck.class)
public class SltTest {
    public static List<String> scripts() throws IOException, URISyntaxException {
        Path root = root();
        try (Stream<Path> files = Files.walk(root)) {
            return files.map(file -> root.relativize(file).toString())
                    .filter(
                            name ->
                                    name.endsWith(".slt")
                                            && name.contains(System.getProperty("slt", "")))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("scripts")
    void givesTheRecordedAnswers(String script, @TempDir Path directory)
            throws IOException, URISyntaxException {
        new SltScript(root().resolve(script)).run(directory);
    }

    public static Path root() throws URISyntaxException {
        return Path.of(SltTest.class.getResource("/slt").toURI());
    }
}
