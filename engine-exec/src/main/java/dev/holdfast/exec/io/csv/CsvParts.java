package dev.holdfast.exec.io.csv;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FilePart;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import org.jspecify.annotations.Nullable;

/** Finds and opens the parts of a delimited file. Their places count from the file's header. */
final class CsvParts {
    private static final int SEARCH_BYTES = 4096;

    /** It is past any header, and has given no rows. */
    private final RecordReader first;

    private final CsvRowReader.Reopener file;
    private final Arena arena;

    CsvParts(RecordReader first, CsvRowReader.Reopener file, Arena arena) {
        this.first = first;
        this.file = file;
        this.arena = arena;
    }

    /**
     * As {@link DivisibleReader#measure}. The guess is that no quoted line end lies at the start.
     */
    @Nullable FilePart measure(long from, long to, boolean exact) {
        long line = first.line();
        long start = first.position();
        try (InputStream whole = file.open()) {
            if (whole instanceof Transcoder) {
                return null;
            }
            PushbackInputStream in = new PushbackInputStream(whole, SEARCH_BYTES);
            if (exact || from <= start) {
                start = Math.max(start, from);
                in.skipNBytes(start);
            } else {
                in.skipNBytes(from - 1);
                start = from - 1 + passLine(in);
            }
            RecordReader rows = reader(in, line);
            return rows.passRows(to - start)
                    ? new FilePart(start, start + rows.position(), line, rows.line() - line)
                    : new FilePart(start, FilePart.END, line, 0);
        } catch (EOFException beyondTheEnd) {
            return new FilePart(Math.max(start, from), FilePart.END, line, 0);
        } catch (IOException e) {
            throw first.failed(e);
        } catch (SqlException e) {
            if (!e.code().startsWith("22") && !e.code().startsWith("54")) {
                throw e;
            }
            // Either the guess was wrong, or whoever reads the part will meet this in its turn.
            return new FilePart(start, FilePart.END, line, 0);
        }
    }

    RecordReader reader(FilePart part) {
        try {
            InputStream in = open(part);
            ByteSource.closeWith(arena, in);
            return reader(in, part.firstLine());
        } catch (IOException e) {
            throw first.failed(e);
        }
    }

    InputStream open(FilePart part) throws IOException {
        InputStream in = file.open();
        try {
            in.skipNBytes(part.start());
            return new Prefix(in, part.end() - part.start());
        } catch (IOException e) {
            in.close();
            throw e;
        }
    }

    private RecordReader reader(InputStream in, long line) {
        RecordReader reader = new RecordReader(first, in, line);
        reader.endLinesAs(first);
        return reader;
    }

    /** Reads through the next line end, and returns how many bytes that took. */
    private static long passLine(PushbackInputStream in) throws IOException {
        long passed = 0;
        boolean afterReturn = false;
        byte[] piece = new byte[SEARCH_BYTES];
        for (int count; (count = in.readNBytes(piece, 0, piece.length)) > 0; passed += count) {
            for (int at = 0; at < count; at++) {
                if (afterReturn || piece[at] == '\n') {
                    int next = piece[at] == '\n' ? at + 1 : at;
                    in.unread(piece, next, count - next);
                    return passed + next;
                }
                afterReturn = piece[at] == '\r';
            }
        }
        return passed;
    }

    /** The first bytes of a stream. */
    private static final class Prefix extends FilterInputStream {
        private long left;

        Prefix(InputStream in, long length) {
            super(in);
            this.left = length;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int count =
                    left == 0 && length > 0
                            ? -1
                            : in.read(into, offset, (int) Math.min(length, left));
            left -= Math.max(0, count);
            return count;
        }

        @Override
        public long skip(long count) throws IOException {
            long skipped = in.skip(Math.min(count, left));
            left -= skipped;
            return skipped;
        }
    }
}
