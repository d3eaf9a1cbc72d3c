package dev.holdfast.exec.io;

import dev.holdfast.core.error.SqlState;
import java.util.HexFormat;

/** Validates UTF-8 in place. */
public final class Utf8 {
    private Utf8() {}

    /** The length of the well-formed character of several bytes that starts at {@code at}, or 0. */
    public static int sequenceLength(byte[] data, int at, int end) {
        int lead = data[at] & 0xFF;
        int length = lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF5 ? 4 : 0;
        if (length == 0 || at + length > end) {
            return 0;
        }
        for (int i = 1; i < length; i++) {
            if ((data[at + i] & 0xC0) != 0x80) {
                return 0;
            }
        }
        int second = data[at + 1] & 0xFF;
        boolean overlong = (lead == 0xE0 && second < 0xA0) || (lead == 0xF0 && second < 0x90);
        boolean noCharacter = (lead == 0xED && second > 0x9F) || (lead == 0xF4 && second > 0x8F);
        return overlong || noCharacter ? 0 : length;
    }

    /** Refuses bytes that text cannot hold: NUL, and whatever is not UTF-8. */
    public static void require(byte[] data, int start, int end) {
        for (int at = start; at < end; at++) {
            if (data[at] <= 0) {
                int length = sequenceLength(data, at, end);
                if (length == 0) {
                    throw SqlState.CHARACTER_NOT_IN_REPERTOIRE.error(
                            "invalid byte sequence for encoding \"UTF8\": 0x"
                                    + HexFormat.of().toHexDigits(data[at]));
                }
                at += length - 1;
            }
        }
    }

    /** Where the run of ASCII that starts at {@code from} ends. */
    public static int asciiEnd(byte[] data, int from, int end) {
        int at = from;
        while (at <= end - Long.BYTES && (Words.at(data, at) & Words.HIGH_BITS) == 0) {
            at += Long.BYTES;
        }
        while (at < end && data[at] >= 0) {
            at++;
        }
        return at;
    }
}
