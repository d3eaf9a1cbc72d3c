package dev.holdfast.exec.io.detect;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.Utf8;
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

    /** More accented letters in a row than a language of Windows-1252 has. */
    private static final int FOREIGN_RUN = 5;

    /** Letters in other code pages, and signs or nothing in Windows-1252. */
    private static final String NO_PART_OF_WORDS = "\uFFFD€‚ƒ„†‡ˆ‰‹Œ˜›ŸŽ¡¢£¤¥¦§¨¬¯±³¶¸¹¼¾¿";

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
    private long foreignSigns;
    private int run;

    private Encodings() {}

    static Charset detect(byte[] start, ByteSource source) throws IOException {
        String hex = HexFormat.of().formatHex(start, 0, Math.min(LONGEST_SEQUENCE, start.length));
        if (OTHER_FORMATS.containsKey(hex)
                && (!hex.startsWith("504") || hex.startsWith("504b") || hasControl(start))) {
            throw SqlState.BAD_COPY_FILE_FORMAT
                    .error("the file is " + OTHER_FORMATS.get(hex))
                    .withHint("Save it as CSV, plain or gzipped.");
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
        try (InputStream in = source.open()) {
            return new Encodings().scan(in);
        }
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
        if (sequences * CHANCE_SEQUENCES >= invalidBytes) {
            return StandardCharsets.UTF_8;
        }
        if (foreignSigns * 20 > invalidBytes) {
            throw SqlState.CHARACTER_NOT_IN_REPERTOIRE
                    .error("the file's encoding is not UTF-8, and does not look like Windows-1252")
                    .withHint(
                            "Name it with --encoding, such as windows-1250, windows-1251, cp850, MacRoman or Shift_JIS.");
        }
        return WINDOWS_1252;
    }

    /** Counts the characters that start before {@code end}, and returns where the next starts. */
    private int count(byte[] data, int end, int limit) {
        int at = 1;
        while (at < end) {
            if (data[at] >= 0) {
                at++;
                continue;
            }
            int length = Utf8.sequenceLength(data, at, limit);
            if (length > 0) {
                sequences++;
            } else {
                invalidBytes++;
                run = data[at - 1] < 0 ? run + 1 : 1;
                boolean inWord = isLetter(data[at - 1]) && at + 1 < limit && isLetter(data[at + 1]);
                char sign = new String(data, at, 1, WINDOWS_1252).charAt(0);
                foreignSigns +=
                        run >= FOREIGN_RUN
                                        || sign == '\uFFFD'
                                        || (inWord && NO_PART_OF_WORDS.indexOf(sign) >= 0)
                                ? 1
                                : 0;
            }
            at += Math.max(1, length);
        }
        return at;
    }

    private static boolean isLetter(byte value) {
        return value > 0 && Character.isLetter(value);
    }
}
