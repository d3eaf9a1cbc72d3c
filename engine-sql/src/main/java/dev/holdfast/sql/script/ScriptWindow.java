package dev.holdfast.sql.script;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;

/** The part of a script that has been read and not yet taken. */
final class ScriptWindow {
    private static final int MAX_CHARS = 1 << 28;

    private final String source;
    private final ScriptDecoder decoder;
    private String text = "";
    private int position;
    private long line = 1;

    ScriptWindow(String source, InputStream in) {
        this.source = source;
        this.decoder = new ScriptDecoder(in);
    }

    /** Only what follows {@link #position} counts. */
    String text() {
        return text;
    }

    int position() {
        return position;
    }

    long line() {
        return line;
    }

    /** The line on which reading stopped. */
    long lastLine() {
        return line + text.chars().skip(position).filter(next -> next == '\n').count();
    }

    String take(int end) {
        String taken = text.substring(position, end);
        for (int at = taken.indexOf('\n'); at >= 0; at = taken.indexOf('\n', at + 1)) {
            line++;
        }
        position = end;
        return taken;
    }

    /** Takes the rest of the line with its end, or nothing at the end of the script. */
    String takeLine() {
        return take(lineEnd());
    }

    /** Reads until the line is whole, and returns where the next one starts. */
    int lineEnd() {
        while (text.indexOf('\n', position) < 0) {
            if (!extend()) {
                return text.length();
            }
        }
        return text.indexOf('\n', position) + 1;
    }

    /**
     * Reads on, which moves the text; false at the end of the script. A long statement doubles each
     * time, so that scanning it again stays linear, unless that would wait for a writer who may
     * have finished it.
     */
    boolean extend() {
        int held = text.length() - position;
        if (held >= MAX_CHARS) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED
                    .error(
                            "the statement or line that starts on line "
                                    + line
                                    + " is longer than "
                                    + MAX_CHARS
                                    + " characters")
                    .withHint("A quote may have been left open.");
        }
        StringBuilder more = new StringBuilder();
        try {
            boolean mayBeWhole = held < ScriptDecoder.BLOCK;
            for (int from = 0; decoder.read(more) && more.length() < held; from = more.length()) {
                mayBeWhole |= more.indexOf(";", from) >= 0;
                if (mayBeWhole && decoder.wouldWait()) {
                    break;
                }
            }
        } catch (IOException e) {
            throw FileErrors.failed("read", source, e);
        }
        if (more.isEmpty()) {
            decoder.requireEnd();
            return false;
        }
        text = text.substring(position) + more;
        position = 0;
        return true;
    }

    void switchTo(Charset charset) {
        text = decoder.switchTo(charset, text.substring(position));
        position = 0;
    }
}
