package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.FormOptions.TextLayout;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.codec.Compression;
import dev.holdfast.exec.io.csv.Dialect;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A place among the first lines of a delimited file. It passes over what may come before a header:
 * byte-order marks, a {@code sep=} line, the lines that the user skips, and comments.
 */
final class Preamble {
    static final int MAX_TITLE_LINES = 50;
    static final Pattern LINE_END = Pattern.compile("\\r\\n?|\\n");

    private static final Pattern SEPARATOR_LINE =
            Pattern.compile("(?i)\"?sep=([\\t -~])\"?[,;\\t]*[\\r\\n]");

    private static final Pattern TAB_NAME =
            Pattern.compile("\\.(tsv|tab)" + Compression.EXTENSIONS + "$");

    /** The start of a comment line. Its group is there if data is unlikely to start so. */
    private static final Pattern COMMENT = Pattern.compile("\"?(?:#|//|--|%)([-#/%\\s])?");

    private final byte[] sample;

    /** The sample with a char for each byte, so that offsets agree. */
    private final String bytes;

    private final List<ColumnDef> expected;
    private final TextLayout layout;
    private final boolean strict;

    /** Those that the file may have, the likeliest first. */
    List<Character> delimiters;

    int offset;
    long line = 1;

    /** Whether it has ever looked beyond the first line. */
    private boolean leftFirstLine;

    /** {@code tabsFirst} says that the delimiter is a tab, unless another names more columns. */
    Preamble(byte[] sample, InputFile file, TextLayout layout, boolean tabsFirst) {
        this.sample = sample;
        this.bytes = new String(sample, StandardCharsets.ISO_8859_1);
        this.expected = file.expectedColumns();
        this.layout = layout;
        this.strict = file.options().strict();
        boolean tabs = tabsFirst || hasTabName(file);
        this.delimiters = tabs ? List.of('\t', ',', ';', '|') : List.of(',', ';', '\t', '|');
    }

    /**
     * The start of a file, with as many more bytes as the comments and skipped lines on top of it
     * take.
     */
    static byte[] sample(InputStream in, int skippedLines) throws IOException {
        ByteArrayOutputStream sample = new ByteArrayOutputStream();
        long lines = 0;
        while (true) {
            byte[] piece = in.readNBytes(InputFile.SAMPLE_BYTES);
            if (piece.length < InputFile.SAMPLE_BYTES && sample.size() == 0) {
                return piece;
            }
            sample.write(piece);
            String text = new String(piece, StandardCharsets.ISO_8859_1);
            boolean preamble = lines < skippedLines || startsWithComments(text);
            if (!preamble
                    || piece.length < InputFile.SAMPLE_BYTES
                    || sample.size() > Dialect.MAX_ROW_BYTES / 4) {
                return sample.toByteArray();
            }
            lines += text.lines().count() - 1;
        }
    }

    static boolean hasTabName(InputFile file) {
        String name = file.source().name().toLowerCase(Locale.ROOT);
        return name.contains(".t") && TAB_NAME.matcher(name).find();
    }

    static boolean isComment(List<String> row) {
        return COMMENT.matcher(row.get(0)).lookingAt();
    }

    /** Passes over all but the comments. */
    void skipDeclared() {
        while (bytes.startsWith("\u00EF\u00BB\u00BF", offset)) {
            offset += 3;
        }
        Matcher declared = SEPARATOR_LINE.matcher(bytes).region(offset, bytes.length());
        if (!strict && declared.lookingAt()) {
            delimiters = List.of(declared.group(1).charAt(0));
            nextLine();
        }
        while (line <= layout.skippedLines()) {
            if (!nextLine()) {
                throw SqlState.BAD_COPY_FILE_FORMAT.error(
                        "--skip passes the end of the file, or of its first "
                                + sample.length
                                + " bytes");
            }
        }
        if (layout.delimiter() != null) {
            delimiters = List.of(layout.delimiter());
        }
    }

    /** Passes over comment lines, and empty lines among them. It may spare what could be a row. */
    void skipComments(boolean spareRows) {
        Matcher comment = COMMENT.matcher(bytes);
        boolean any = false;
        while (!strict && offset < bytes.length()) {
            boolean skips =
                    comment.region(offset, bytes.length()).lookingAt()
                            ? !spareRows || !mayBeRow(comment.group(1) != null)
                            : any && (sample[offset] == '\n' || sample[offset] == '\r');
            if (!skips || !nextLine()) {
                return;
            }
            any = true;
        }
    }

    boolean restIsBlank() {
        return bytes.substring(offset).isBlank();
    }

    /** The first line with its end; null if it has none, or a later line has been looked at. */
    byte @Nullable [] onlyLine() {
        Matcher end = LINE_END.matcher(bytes);
        return leftFirstLine || !end.find() ? null : Arrays.copyOf(sample, end.end());
    }

    boolean nextLine() {
        leftFirstLine = true;
        int end = lineEnd();
        if (end == sample.length) {
            return false;
        }
        offset = end + (bytes.startsWith("\r\n", end) ? 2 : 1);
        line++;
        return true;
    }

    /**
     * The {@link LooseNames#key} of the line at hand, of which the key of each cell is a part under
     * any delimiter. Null if quotes, escapes or other than ASCII make that uncertain.
     */
    @Nullable String lineKey() {
        int quote = Objects.requireNonNullElse(layout.quote(), '"');
        byte[] key = new byte[lineEnd() - offset];
        int length = 0;
        for (int at = offset; at < offset + key.length; at++) {
            int each = sample[at];
            int lower = each | ('a' - 'A');
            if (each < 0 || each == quote || each == '\\') {
                return null;
            } else if ((each >= '0' && each <= '9') || (lower >= 'a' && lower <= 'z')) {
                key[length++] = (byte) lower;
            }
        }
        return new String(key, 0, length, StandardCharsets.ISO_8859_1);
    }

    private int lineEnd() {
        int at = offset;
        while (at < sample.length && sample[at] != '\n' && sample[at] != '\r') {
            at++;
        }
        return at;
    }

    void moveTo(int start, long startLine) {
        offset = start;
        line = startLine;
    }

    /** Whether the line at hand could be a row such as {@code #ff0000,red}. */
    private boolean mayBeRow(boolean typicalComment) {
        if (expected.isEmpty() || (typicalComment && !expected.get(0).type().kind().isText())) {
            return false;
        }
        String text = bytes.substring(offset, lineEnd());
        int least = expected.size() - 1;
        return delimiters.stream()
                .anyMatch(delimiter -> text.chars().filter(c -> c == delimiter).count() >= least);
    }

    /** The first line is left out, since it may be the end of one. */
    private static boolean startsWithComments(String text) {
        return text.lines()
                .skip(1)
                .limit(MAX_TITLE_LINES)
                .anyMatch(line -> COMMENT.matcher(line).lookingAt());
    }
}
