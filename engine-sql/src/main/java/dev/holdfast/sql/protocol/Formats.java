package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.protocol.message.Message;

/**
 * Which of some parameters or columns are in binary form. No code means text for all, and one code
 * stands for all.
 */
final class Formats {
    static final Formats TEXT = new Formats(new int[0]);

    static final Formats BINARY = new Formats(new int[] {1});

    private final int[] codes;

    private Formats(int[] codes) {
        this.codes = codes;
    }

    static Formats read(Message message) {
        int[] codes = new int[message.uint16()];
        for (int i = 0; i < codes.length; i++) {
            codes[i] = message.uint16();
        }
        return new Formats(codes);
    }

    /** Throws unless there is a valid code for each of {@code count} values. */
    void require(int count, String what, String values) {
        if (codes.length > 1 && codes.length != count) {
            throw SqlState.PROTOCOL_VIOLATION.error(
                    "bind message has "
                            + codes.length
                            + " "
                            + what
                            + " formats but "
                            + values.replace("#", Integer.toString(count)));
        }
        for (int code : codes) {
            if (code > 1 && count > 0) {
                throw SqlState.INVALID_PARAMETER_VALUE.error(
                        "unsupported format code: " + (short) code);
            }
        }
    }

    boolean isBinary(int position) {
        return codes.length > 0 && codes[codes.length == 1 ? 0 : position] == 1;
    }
}
