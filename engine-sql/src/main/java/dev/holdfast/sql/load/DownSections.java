package dev.holdfast.sql.load;

import dev.holdfast.core.file.OpenDataFiles;
import dev.holdfast.sql.script.ScriptReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Leaves out the part of a script that undoes it, as dbmate, goose and sql-migrate mark that. */
final class DownSections {
    private static final String MARK =
            "(?i)--\\s*(?:migrate:|\\+goose\\s+|\\+migrate\\s+)(up|down)\\b";
    private static final long MAX_SECTIONED_BYTES = 64 << 20;

    private DownSections() {}

    /**
     * Opens a script. The lines of its down section are blank, so that the others keep their
     * numbers.
     */
    static ScriptReader open(Path file) throws IOException {
        if (!Files.isRegularFile(file) || Files.size(file) > MAX_SECTIONED_BYTES) {
            return ScriptReader.open(file);
        }
        OpenDataFiles.requireNotOpen(file);
        // One char for each byte, whatever the encoding.
        String text = Files.readString(file, StandardCharsets.ISO_8859_1);
        if (!text.contains("migrate") && !text.contains("+goose")) {
            return ScriptReader.open(file);
        }
        Pattern mark = Pattern.compile(MARK);
        StringBuilder kept = new StringBuilder();
        boolean down = false;
        boolean anyDown = false;
        for (String line : text.split("(?<=\n)", -1)) {
            Matcher section = mark.matcher(line);
            down = section.lookingAt() ? section.group(1).equalsIgnoreCase("down") : down;
            anyDown |= down;
            kept.append(down ? "\n" : line);
        }
        return anyDown
                ? ScriptReader.of(
                        file.toString(),
                        new ByteArrayInputStream(
                                kept.toString().getBytes(StandardCharsets.ISO_8859_1)))
                : ScriptReader.open(file);
    }
}
