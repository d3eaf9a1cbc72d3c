package dev.holdfast.cli.print;

import org.jline.utils.WCWidth;

/** Text as a terminal should show it. */
public final class TerminalText {
    private TerminalText() {}

    /**
     * Spells out each character that would move the cursor, start an escape sequence or reorder the
     * line.
     */
    public static String escape(String text) {
        StringBuilder shown = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char next = text.charAt(i);
            switch (next) {
                case '\n' -> shown.append("\\n");
                case '\r' -> shown.append("\\r");
                case '\t' -> shown.append("\\t");
                default -> {
                    if (isControl(next)) {
                        shown.append(
                                String.format(next <= 0xFF ? "\\x%02X" : "\\u%04X", (int) next));
                    } else {
                        shown.append(next);
                    }
                }
            }
        }
        return shown.toString();
    }

    /** Such as "1 row" or "2 rows". */
    public static String counted(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    /** The cells of a terminal that escaped text takes. */
    public static int width(String shown) {
        int width = 0;
        for (int i = 0; i < shown.length(); ) {
            int next = shown.codePointAt(i);
            width += next < 0x7F ? 1 : Math.max(0, WCWidth.wcwidth(next));
            i += Character.charCount(next);
        }
        return width;
    }

    /** Beside the ISO controls: line and paragraph separators, and the overrides of direction. */
    static boolean isControl(int next) {
        return Character.isISOControl(next)
                || (next >= 0x2028 && next <= 0x202E)
                || (next >= 0x2066 && next <= 0x2069);
    }
}
