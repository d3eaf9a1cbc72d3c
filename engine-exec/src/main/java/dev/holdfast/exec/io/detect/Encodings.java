package dev.holdfast.exec.io.detect;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.Utf8;
import dev.holdfast.exec.io.Words;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.IntStream;

/** Finds a file's encoding from its first bytes, or else from all of them. */
final class Encodings {
    static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    private static final int CHUNK = 1 << 16;
    private static final int LONGEST_SEQUENCE = 4;

    /** Text in a code page is valid UTF-8 here and there by chance, but not this often. */
    private static final int CHANCE_SEQUENCES = 100;

    /** After so many words that are not UTF-8, only one in {@link #SAMPLING} is judged. */
    private static final int JUDGED_WORDS = 2000;

    private static final int SAMPLING = 64;
    private static final int LONGEST_WORD = 64;

    private static final Map<String, String> OTHER_FORMATS =
            Map.of(
                    "504b0304",
                    "a ZIP archive or an Excel workbook",
                    "d0cf11e0",
                    "an Excel workbook",
                    "50415231",
                    "a Parquet file",
                    "28b52ffd",
                    "compressed with zstd",
                    "fd377a58",
                    "compressed with xz",
                    "5047434f",
                    "in PostgreSQL's binary format");

    private long sequences;
    private long invalidBytes;
    private long words;
    private long judged;
    private long implausible;
    private String example = "";

    private Encodings() {}

    static Charset detect(byte[] start, ByteSource source) throws IOException {
        if (isShortPlainText(start)) {
            return StandardCharsets.UTF_8;
        }
        String hex = HexFormat.of().formatHex(start, 0, Math.min(LONGEST_SEQUENCE, start.length));
        if (OTHER_FORMATS.containsKey(hex)
                && (!hex.startsWith("504") || hex.startsWith("504b") || hasControl(start))) {
            throw SqlState.BAD_COPY_FILE_FORMAT
                    .error("the file is " + OTHER_FORMATS.get(hex))
                    .withHint("Save it as CSV, plain or gzipped.");
        }
        if (new String(start, StandardCharsets.ISO_8859_1).contains("\u001B$B")) {
            throw unknown("It has the escape sequences of ISO-2022-JP.");
        }
        if (hex.startsWith("efbbbf")) {
            return StandardCharsets.UTF_8;
        } else if (hex.matches("fffe0000|..000000")) {
            return Charset.forName("UTF-32LE");
        } else if (hex.matches("0000feff|000000..")) {
            return Charset.forName("UTF-32BE");
        } else if (hex.matches("fffe.*|..00..00")) {
            return StandardCharsets.UTF_16LE;
        } else if (hex.matches("feff.*|00..00..")) {
            return StandardCharsets.UTF_16BE;
        }
        if (Utf8.asciiEnd(start, 0, start.length) == start.length && source.provesAscii()) {
            return StandardCharsets.UTF_8;
        }
        return Charset.forName(source.survey("encoding", () -> scan(source).name()));
    }

    private static Charset scan(ByteSource source) {
        try (InputStream in = source.open()) {
            return new Encodings().scan(in);
        } catch (IOException e) {
            throw FileErrors.failed("read", source.name(), e);
        }
    }

    /**
     * Whether these bytes are all of a file, and ASCII with no escape and no control below a tab.
     */
    private static boolean isShortPlainText(byte[] start) {
        if (start.length >= InputFile.SAMPLE_BYTES || start.length < Long.BYTES) {
            return false;
        }
        long others = unusual(Words.at(start, start.length - Long.BYTES));
        for (int at = 0; at < start.length - Long.BYTES; at += Long.BYTES) {
            others |= unusual(Words.at(start, at));
        }
        return others == 0;
    }

    private static long unusual(long word) {
        return (word & Words.repeated(0x80))
                | Words.below(word, '\t')
                | Words.equal(word, Words.repeated(0x1B));
    }

    private static boolean hasControl(byte[] start) {
        return IntStream.range(0, start.length).anyMatch(at -> start[at] >= 0 && start[at] < '\t');
    }

    private Charset scan(InputStream in) throws IOException {
        // The first byte is the one before the chunk, and a chunk's last few are kept for the next.
        byte[] data = new byte[CHUNK];
        int kept = 1;
        for (boolean more = true; more && sequences <= CHANCE_SEQUENCES + invalidBytes; ) {
            int limit = kept + in.readNBytes(data, kept, CHUNK - kept);
            more = limit == CHUNK;
            int at = count(data, more ? limit - LONGEST_SEQUENCE : limit, limit);
            kept = limit - at + 1;
            System.arraycopy(data, at - 1, data, 0, kept);
        }

        // Text of two bytes a character is valid UTF-8 in many places, but not in most.
        if (invalidBytes > sequences && implausible * 10 > judged) {
            throw unknown("As Windows-1252 it would have words such as \"" + example + "\".");
        }
        return sequences * CHANCE_SEQUENCES >= invalidBytes ? StandardCharsets.UTF_8 : WINDOWS_1252;
    }

    private static SqlException unknown(String detail) {
        return SqlState.CHARACTER_NOT_IN_REPERTOIRE
                .error("the file's encoding is not UTF-8, and does not look like Windows-1252")
                .withDetail(detail)
                .withHint(
                        "Name it with --encoding, such as windows-1250, windows-1251, windows-1252, cp850, MacRoman, GBK or Shift_JIS.");
    }

    /** Counts the characters that start before {@code end}, and returns where the next starts. */
    private int count(byte[] data, int end, int limit) {
        int at = 1;
        int wordEnd = 0;
        while (at < end) {
            if (data[at] >= 0) {
                at = Utf8.asciiEnd(data, at, end);
                continue;
            }
            int length = Utf8.sequenceLength(data, at, limit);
            if (length > 0) {
                sequences++;
            } else {
                invalidBytes++;
                wordEnd = at < wordEnd ? wordEnd : judgeWord(data, at, limit);
            }
            at += Math.max(1, length);
        }
        return at;
    }

    /** Judges the word around a byte, and returns where it ends. */
    private int judgeWord(byte[] data, int at, int limit) {
        int start = at;
        int end = at + 1;
        while (start > 0 && at - start < LONGEST_WORD && isInWord(data[start - 1])) {
            start--;
        }
        while (end < limit && end - at < LONGEST_WORD && isInWord(data[end])) {
            end++;
        }
        if (words++ < JUDGED_WORDS || words % SAMPLING == 0) {
            int weight = words <= JUDGED_WORDS ? 1 : SAMPLING;
            String word = new String(data, start, end - start, WINDOWS_1252);
            judged += weight;
            if (!WesternWords.isPlausible(word)) {
                example = implausible == 0 ? word : example;
                implausible += weight;
            }
        }
        return end;
    }

    private static boolean isInWord(byte value) {
        return value < 0 ? value != (byte) 0xA0 : Character.isLetter(value);
    }
}
