package dev.holdfast.exec.io.detect;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.io.csv.Transcoder;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LongSummaryStatistics;

/**
 * What the backslashes of a whole file are: the escapes of PostgreSQL's text format and of MySQL's
 * OUTFILE, or plain text, as in {@code D:\reports}. Those programs escape only a few characters, so
 * a backslash before any other shows that the file has no escapes.
 */
final class Backslashes implements Serializable {
    private static final int BUFFER_BYTES = 1 << 16;

    /** Rows of more fields are counted together. */
    private static final int MAX_WIDTH = 1 << 11;

    /** Fields that are {@code \N}. */
    private final Witnesses nulls = new Witnesses();

    /** Backslashes that no program writes as an escape. */
    private final Witnesses plain = new Witnesses();

    /** {@code \\} within a field and {@code \"}, which plain text seldom has. */
    private final Witnesses doubled = new Witnesses();

    /** Backslashes before a delimiter or a line end. */
    private final Witnesses separators = new Witnesses();

    /** Escapes that data often needs, such as {@code \n}. */
    private final Witnesses common = new Witnesses();

    /** Escapes that are more often part of a path, such as {@code \b}. */
    private final Witnesses rare = new Witnesses();

    /** Fields with a doubled quote between quotes, which only a writer of CSV makes. */
    private final Witnesses csvQuotes = new Witnesses();

    /** The places of the fields that start with a quote, and below line 1 of those that do not. */
    private final BitSet quotedFields = new BitSet();

    private final BitSet bareFields = new BitSet();

    /** How many rows have each number of delimiters, without escapes and with them. */
    private final long[] plainWidths = new long[MAX_WIDTH];

    private final long[] escapedWidths = new long[MAX_WIDTH];
    private final char delimiter;
    private long line = 1;
    private int continuedWidth;
    private boolean opensQuote;

    private Backslashes(char delimiter) {
        this.delimiter = delimiter;
    }

    /** Reads a file through once, and again if it has a backslash. */
    static Backslashes survey(ByteSource source, Charset charset, char delimiter) {
        return source.provesNoBackslash()
                ? new Backslashes(delimiter)
                : source.survey(
                        "backslashes by " + delimiter, () -> read(source, charset, delimiter));
    }

    private static Backslashes read(ByteSource source, Charset charset, char delimiter) {
        Backslashes found = new Backslashes(delimiter);
        try {
            if (occurIn(source, charset)) {
                try (Reader in = new InputStreamReader(source.open(), charset)) {
                    found.readLines(in);
                }
            }
        } catch (IOException e) {
            throw FileErrors.failed("read", source.name(), e);
        }
        return found;
    }

    /**
     * Whether a file with tabs is in the text format.
     *
     * @param nullsCount whether {@code \N} may stand for NULL
     * @throws SqlException if there are signs of both
     */
    boolean areEscapes(boolean nullsCount) {
        boolean marked = nullsCount && nulls.any();
        if (plain.any()) {
            if (marked && doubled.any()) {
                throw ambiguous(
                        doubled.first() + " has an escape, but " + plain.first() + " has none");
            }
            return false;
        }
        if (separators.any() && mendRows()) {
            if (!marked) {
                // A path that ends in a backslash, beside a short row, would look the same.
                throw ambiguous(
                        separators.first()
                                + " seems to escape the tab or line end after it, as MySQL does");
            }
            return true;
        }
        if (marked && hasCsvQuotes()) {
            if (!separators.any() && !mayBeEscapes()) {
                return false;
            }
            throw ambiguous("it has " + nulls.first() + ", but also quotes as in CSV");
        }
        quotedFields.andNot(bareFields);
        if (marked && !quotedFields.isEmpty()) {
            throw ambiguous(
                    "it has "
                            + nulls.first()
                            + ", but field "
                            + (quotedFields.nextSetBit(0) + 1)
                            + " is always in quotes, as in CSV");
        }
        if (marked && separators.any()) {
            throw ambiguous(separators.first() + " may end in one, or escape what follows");
        }
        if (marked && !doubled.any() && rare.count() * 10 > common.count()) {
            throw ambiguous(rare.first() + " may have escapes, or be a path");
        }
        return marked;
    }

    /** Stops the load of a CSV file with {@code \N} that has MySQL's other escapes too. */
    void requireNoEscapes() {
        Witnesses escapes = doubled.any() ? doubled : separators;
        if (escapes.any() && !plain.any()) {
            throw SqlState.BAD_COPY_FILE_FORMAT
                    .error("the file's backslashes may be escapes, as MySQL writes them")
                    .withDetail("It has " + nulls.first() + " and " + escapes.first() + ".")
                    .withHint(
                            "If they are, give --escape '\\' for a file with quotes, and --input-format text for one without. If they are plain text, give --null '\\N'.");
        }
    }

    /** Whether all of them could be escapes, and there are some. */
    boolean mayBeEscapes() {
        return !plain.any() && (doubled.any() || common.any() || rare.any());
    }

    private static SqlException ambiguous(String reason) {
        return SqlState.BAD_COPY_FILE_FORMAT
                .error("the file's backslashes are ambiguous: " + reason)
                .withHint(
                        "Give --input-format text to read them as escapes, or --input-format csv --null '\\N' to keep them. For MySQL's quoted fields, give --escape '\\'.");
    }

    /** Quotes that enclose a delimiter or a line end leave the lines of different widths. */
    private boolean hasCsvQuotes() {
        return csvQuotes.any()
                || (opensQuote && Arrays.stream(plainWidths).filter(rows -> rows > 0).count() > 1);
    }

    /** Whether more rows are of one width if backslashes escape separators. */
    private boolean mendRows() {
        LongSummaryStatistics asText = Arrays.stream(plainWidths).summaryStatistics();
        LongSummaryStatistics asEscapes = Arrays.stream(escapedWidths).summaryStatistics();
        return asEscapes.getMax() > asText.getMax()
                || (asEscapes.getMax() == asText.getMax()
                        && asEscapes.getSum() == asEscapes.getMax()
                        && asText.getSum() > asText.getMax());
    }

    private static boolean occurIn(ByteSource source, Charset charset) throws IOException {
        byte[] piece = new byte[BUFFER_BYTES];
        try (InputStream in = Transcoder.toUtf8(source.open(), charset)) {
            for (int count = in.read(piece); count >= 0; count = in.read(piece)) {
                if (new String(piece, 0, count, StandardCharsets.ISO_8859_1).indexOf('\\') >= 0) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Stops at a line that is too long to be a row, which the load will refuse. */
    private void readLines(Reader in) throws IOException {
        char[] piece = new char[BUFFER_BYTES];
        StringBuilder open = new StringBuilder();
        char previous = 0;
        for (int count = in.read(piece);
                count >= 0 && open.length() <= Dialect.MAX_ROW_BYTES / 2;
                count = in.read(piece)) {
            int start = 0;
            for (int at = 0; at < count; previous = piece[at++]) {
                if (piece[at] == '\n' || piece[at] == '\r') {
                    if (piece[at] == '\r' || previous != '\r') {
                        noteLine(open.append(piece, start, at - start).toString());
                    }
                    open.setLength(0);
                    start = at + 1;
                }
            }
            open.append(piece, start, count - start);
        }
        if (!open.isEmpty()) {
            noteLine(open.toString());
        }
    }

    private void noteLine(String text) {
        int width = 0;
        boolean escaped = false;
        int backslash = text.indexOf('\\');
        for (int start = 0; start <= text.length(); width++) {
            int end = text.indexOf(delimiter, start);
            end = end < 0 ? text.length() : end;
            noteQuotes(text, start, end, width);
            escaped = backslash >= 0 && backslash < end && noteField(text.substring(start, end));
            backslash = backslash >= 0 && backslash < end ? text.indexOf('\\', end) : backslash;
            continuedWidth += escaped ? 0 : 1;
            start = end + 1;
        }
        plainWidths[Math.min(width, MAX_WIDTH - 1)]++;
        if (!escaped) {
            escapedWidths[Math.min(continuedWidth, MAX_WIDTH - 1)]++;
            continuedWidth = 0;
        }
        line++;
    }

    private void noteQuotes(String text, int start, int end, int place) {
        if (start < end && text.charAt(start) == '"') {
            quotedFields.set(place);
            String field = text.substring(start, end);
            opensQuote |= field.indexOf('"', 1) < 0;
            if (field.length() > 3 && field.endsWith("\"")) {
                String inner = field.substring(1, field.length() - 1);
                if (inner.contains("\"\"") && !inner.replace("\"\"", "").contains("\"")) {
                    csvQuotes.add(field, line);
                }
            }
        } else if (line > 1 && !text.startsWith("\\N", start)) {
            bareFields.set(place);
        }
    }

    /** Returns whether the field ends in a backslash that would escape what follows. */
    private boolean noteField(String field) {
        if (field.equals("\\N")) {
            nulls.add(field, line);
            return false;
        }
        for (int at = field.indexOf('\\'); at >= 0; at = field.indexOf('\\', at + 2)) {
            if (at + 1 == field.length()) {
                (followsDrive(field, at) && at == 2 ? plain : separators).add(field, line);
                return true;
            }
            kindOf(field, at).add(field, line);
        }
        return false;
    }

    private Witnesses kindOf(String field, int at) {
        char next = field.charAt(at + 1);
        if (next == '\\' || next == '"') {
            // A network path starts with two, and so does a bytea.
            return at > 0 ? doubled : common;
        }
        if (followsDrive(field, at)) {
            return at == 2 || "bfnrtv".indexOf(next) < 0 ? plain : rare;
        }
        return switch (next) {
            case 'n', 't' -> field.startsWith("\\\\") ? rare : common;
            case 'r' -> field.startsWith("\\n", at + 2) ? common : rare;
            case 'b', 'f', 'v', '0', '1' -> rare;
            case '2', '3' ->
                    isDigit(field, at + 2, 8) && isDigit(field, at + 3, 8) ? common : plain;
            case 'x' -> isDigit(field, at + 2, 16) && isDigit(field, at + 3, 16) ? common : plain;
            case '.' -> field.length() == 2 ? common : plain;
            default -> plain;
        };
    }

    private static boolean followsDrive(String field, int at) {
        return at >= 2
                && field.charAt(at - 1) == ':'
                && Character.isLetter(field.charAt(at - 2))
                && (at == 2 || !Character.isLetterOrDigit(field.charAt(at - 3)));
    }

    private static boolean isDigit(String field, int at, int radix) {
        return at < field.length() && Character.digit(field.charAt(at), radix) >= 0;
    }
}
