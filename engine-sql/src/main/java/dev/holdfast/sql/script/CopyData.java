package dev.holdfast.sql.script;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Set;

/** The lines that follow COPY FROM STDIN in a script, up to {@code \.}, in UTF-8. */
final class CopyData extends InputStream {
    private static final Set<String> ENDS = Set.of("", "\\.", "\\.\n", "\\.\r\n");

    private final ScriptWindow window;
    private ByteBuffer line = ByteBuffer.allocate(0);
    private boolean ended;

    CopyData(ScriptWindow window) {
        this.window = window;
    }

    @Override
    public int read() {
        return hasMore() ? line.get() & 0xFF : -1;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
        int count = 0;
        while (count < length && hasMore()) {
            int part = Math.min(length - count, line.remaining());
            line.get(into, offset + count, part);
            count += part;
        }
        return count == 0 && length > 0 ? -1 : count;
    }

    /**
     * Passes over what a failed COPY left, so that no data is ever taken for SQL. Returns whether
     * the data had its end mark.
     */
    boolean drain() {
        while (hasMore()) {
            line.position(line.limit());
        }
        return line.hasRemaining();
    }

    private boolean hasMore() {
        if (!line.hasRemaining() && !ended) {
            String next = window.takeLine();
            ended = next.length() <= 4 && ENDS.contains(next);
            line = ByteBuffer.wrap(next.getBytes(StandardCharsets.UTF_8));
        }
        return !ended;
    }
}
