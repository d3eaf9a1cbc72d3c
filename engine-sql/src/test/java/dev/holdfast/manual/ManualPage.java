package dev.holdfast.manual;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A page of the manual, with the fenced blocks on it. */
public record ManualPage(Path file, String text) {
    /** The root of the project, whether tests run there or in a module. */
    public static final Path ROOT =
            Files.isDirectory(Path.of("docs")) ? Path.of(".") : Path.of("..");

    private static final Pattern BLOCK =
            Pattern.compile("(?ms)^ *```(\\w*)\n(.*?)^ *```$(?:\n+```(?:text|json)\n(.*?)^```$)?");

    /** {@code shown} is the text or JSON block that follows with no prose between. */
    record Block(String language, String code, @Nullable String shown) {}

    static List<ManualPage> all() throws IOException {
        List<ManualPage> pages = new ArrayList<>(List.of(read("README.md")));
        try (Stream<Path> files = Files.list(ROOT.resolve("docs"))) {
            for (Path file :
                    files.filter(each -> each.toString().endsWith(".md")).sorted().toList()) {
                pages.add(read("docs/" + file.getFileName()));
            }
        }
        return pages;
    }

    static ManualPage read(String name) throws IOException {
        return new ManualPage(
                Path.of(name), Files.readString(ROOT.resolve(name)).replace("\r\n", "\n"));
    }

    List<Block> blocks() {
        return BLOCK.matcher(text)
                .results()
                .map(found -> new Block(found.group(1), found.group(2), found.group(3)))
                .toList();
    }

    /** The lines that Markdown shows as code because of their indentation alone. */
    List<String> indentedCode() {
        return Pattern.compile("(?m)(?<=\n\n)(?: {4}.*\n)+")
                .matcher(BLOCK.matcher(text).replaceAll("fence"))
                .results()
                .map(MatchResult::group)
                .flatMap(String::lines)
                .map(String::strip)
                .toList();
    }

    @Override
    public String toString() {
        return file.toString();
    }
}
