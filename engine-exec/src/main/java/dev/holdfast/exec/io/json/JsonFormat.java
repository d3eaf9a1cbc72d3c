package dev.holdfast.exec.io.json;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.io.FileFields;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.InputFormat;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.codec.Compression;
import dev.holdfast.exec.io.csv.CellRowReader;
import dev.holdfast.exec.io.csv.Transcoder;
import dev.holdfast.exec.io.detect.StringNotation;
import java.io.IOException;
import java.io.PushbackInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;

/** A JSON object for each row: one on a line, or all in an array. */
public final class JsonFormat implements InputFormat {
    private static final int INSPECTED_BYTES = 1 << 13;
    private static final String FIRST_KEY = "\\{\\s*+\"(?:[^\"\\\\\\n]|\\\\.)*+\"\\s*+:";

    @Override
    public boolean recognizes(byte[] start) {
        if (start.length > 0
                && start[0] > ' '
                && start[0] != '{'
                && start[0] != '['
                && charsetOf(start).equals(StandardCharsets.UTF_8)) {
            return false;
        }
        String text = decode(start);
        return (text.startsWith("{") || text.startsWith("["))
                && Patterns.START.matcher(text).lookingAt()
                && !Patterns.FIELD_AFTER.matcher(text.lines().findFirst().orElse("")).find();
    }

    /** A file that is named as JSON may be empty, or start with a broken line. */
    @Override
    public boolean recognizes(InputFile file, byte[] start) {
        String name = file.source().name().toLowerCase(Locale.ROOT);
        if (name.contains("json") && Patterns.NAME.matcher(name).find()) {
            String text = decode(start);
            return text.isEmpty() || text.startsWith("[") || Patterns.ANY_LINE.matcher(text).find();
        }
        // With --no-header, such lines are the values of a table's one column.
        return !Boolean.FALSE.equals(file.options().layout().header()) && recognizes(start);
    }

    @Override
    public RowReader open(InputFile file, ReadContext context) {
        try {
            JsonSplitter splitter = split(file, context);
            file.form().add(splitter.form());
            List<ColumnDef> columns = file.expectedColumns();
            return new CellRowReader(
                    columns,
                    StringNotation.of(file, columns),
                    new JsonRows(file, splitter, context),
                    context);
        } catch (IOException e) {
            throw FileErrors.failed("read", file.source().name(), e);
        }
    }

    /** Any row may bring a new key, so this reads them all. */
    @Override
    public FileFields fields(InputFile file, ReadContext context) {
        try {
            return FileFields.untyped(JsonRows.keys(split(file, context)));
        } catch (IOException e) {
            throw FileErrors.failed("read", file.source().name(), e);
        }
    }

    private static JsonSplitter split(InputFile file, ReadContext context) throws IOException {
        PushbackInputStream bytes = new PushbackInputStream(file.source().open(context.arena()), 2);
        byte[] start = bytes.readNBytes(2);
        bytes.unread(start);
        Charset charset =
                Objects.requireNonNullElse(file.options().layout().charset(), charsetOf(start));
        return new JsonSplitter(Transcoder.toUtf8(bytes, charset), file.options(), context);
    }

    private static String decode(byte[] start) {
        return new String(start, 0, Math.min(start.length, INSPECTED_BYTES), charsetOf(start))
                .replace("\uFEFF", "")
                .strip();
    }

    /** JSON starts with an ASCII character or a byte-order mark, either of which shows UTF-16. */
    private static Charset charsetOf(byte[] start) {
        if (start.length >= 2
                && (start[1] == 0 || (start[0] == (byte) 0xFF && start[1] == (byte) 0xFE))) {
            return StandardCharsets.UTF_16LE;
        }
        return start.length >= 2
                        && (start[0] == 0 || (start[0] == (byte) 0xFE && start[1] == (byte) 0xFF))
                ? StandardCharsets.UTF_16BE
                : StandardCharsets.UTF_8;
    }

    /** Compiled only for a file that may be JSON. */
    private static final class Patterns {
        static final Pattern START =
                Pattern.compile("(?:\\[\\s*+)?(?:\\{\\s*+}[\\s,]*+)*+" + FIRST_KEY + "|\\[\\s*+]$");
        static final Pattern ANY_LINE = Pattern.compile("(?m)^\\h*+\\{");
        static final Pattern NAME =
                Pattern.compile("\\.(?:jsonl?|ndjson)" + Compression.EXTENSIONS + "$");

        /** PostgreSQL's text format, with JSON in its first column. */
        static final Pattern FIELD_AFTER = Pattern.compile("[}\\]]\\t++[^\\s,}\\]]");
    }
}
