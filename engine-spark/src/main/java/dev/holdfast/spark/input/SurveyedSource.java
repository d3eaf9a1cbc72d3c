package dev.holdfast.spark.input;

import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.Words;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.channels.FileChannel;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * A file of which a task reads one part. It answers questions about the whole from {@link Surveys}.
 */
final class SurveyedSource implements ByteSource {
    private static final long HIGH_BITS = Words.repeated(0x80);
    private static final long BACKSLASHES = Words.repeated('\\');

    /** What a task does beside reading. */
    enum Role {
        READS,
        /** It notes what kinds of bytes go by. */
        WATCHES,
        /** It looks for any answer that is missing. */
        SURVEYS
    }

    boolean askedForAscii;
    boolean askedForBackslash;
    boolean sawNonAscii;
    boolean sawBackslash;

    /** How far into the file some stream has come. */
    long reached;

    private final ByteSource file;
    private final Surveys known;
    private final Role role;
    private final Map<String, Serializable> answers;

    SurveyedSource(ByteSource file, Surveys known, Role role) {
        this.file = file;
        this.known = known;
        this.role = role;
        this.answers = new HashMap<>(known.answers());
    }

    /** Those that were known, with any new ones. */
    Surveys surveys() {
        return new Surveys(known.ascii(), known.noBackslash(), Map.copyOf(answers));
    }

    @Override
    public String name() {
        return file.name();
    }

    @Override
    public InputStream open() {
        return role == Role.WATCHES ? new WatchedStream(file.open()) : file.open();
    }

    @Override
    public FileChannel openSeekable() throws IOException {
        return file.openSeekable();
    }

    @Override
    public boolean provesAscii() {
        askedForAscii = true;
        return known.ascii();
    }

    @Override
    public boolean provesNoBackslash() {
        askedForBackslash = true;
        return known.noBackslash();
    }

    @Override
    @SuppressWarnings("unchecked") // A name always stands for the same kind of answer.
    public <T extends Serializable> T survey(String name, Supplier<T> reading) {
        T answer = (T) answers.get(name);
        if (answer == null) {
            if (role != Role.SURVEYS) {
                throw new Surveys.Missing(name);
            }
            answer = reading.get();
            answers.put(name, answer);
        }
        return answer;
    }

    private void watch(byte[] bytes, int from, int to) {
        long high = 0;
        long backslashes = 0;
        int at = from;
        for (; at + Long.BYTES <= to; at += Long.BYTES) {
            long word = Words.at(bytes, at);
            high |= word;
            backslashes |= Words.equal(word, BACKSLASHES);
        }
        for (; at < to; at++) {
            high |= bytes[at] & 0xFF;
            backslashes |= bytes[at] == '\\' ? 1 : 0;
        }
        sawNonAscii |= (high & HIGH_BITS) != 0;
        sawBackslash |= backslashes != 0;
    }

    private final class WatchedStream extends FilterInputStream {
        private long position;

        WatchedStream(InputStream in) {
            super(in);
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int count = in.read(into, offset, length);
            if (count > 0) {
                watch(into, offset, offset + count);
                position += count;
                reached = Math.max(reached, position);
            }
            return count;
        }

        @Override
        public long skip(long count) throws IOException {
            long skipped = in.skip(count);
            position += skipped;
            return skipped;
        }
    }
}
