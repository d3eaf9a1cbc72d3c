package dev.holdfast.spark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The examples of the manual's page on Spark, which this module's tests run. */
final class Manual {
    static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

    private Manual() {}

    /** The code in a language, and the text that the page shows after it. */
    record Example(String code, String shown) {
        /** {@code …} stands for what the page leaves out. */
        void requirePrinted(String out) {
            org.assertj.core.api.Assertions.assertThat(out)
                    .containsSubsequence(
                            Arrays.stream(shown.split("…\n", -1))
                                    .filter(part -> !part.isEmpty())
                                    .toList());
        }
    }

    static Example example(String language) throws IOException {
        Matcher block =
                Pattern.compile("(?ms)^```" + language + "\n(.*?)^```\n+```text\n(.*?)^```$")
                        .matcher(Files.readString(ROOT.resolve("docs/spark.md")));
        if (!block.find()) {
            throw new AssertionError("the page has no example in " + language);
        }
        return new Example(block.group(1), block.group(2));
    }
}
