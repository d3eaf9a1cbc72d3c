package dev.holdfast.exec.io.csv;

import dev.holdfast.exec.io.Words;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Splits the rows that need no decoding, which in most files are all: their fields are plain, or
 * simply enclosed in quotes. It first lists the bytes that may end a field, with no branch for
 * each, and then walks that list.
 */
final class PlainSplitter {
    private static final int BLOCK_BYTES = 512;
    private static final long LOW_BITS = Words.repeated(0x7F);

    /**
     * Added to seven bits, it carries into the eighth unless they are a line end or a lower
     * control.
     */
    private static final long ABOVE_CONTROLS = Words.repeated(0x7F - '\r');

    /** Gathers the high bits of a word's bytes in its top byte. */
    private static final long GATHER = 0x0002040810204081L;

    /**
     * For each set of a word's bytes, their places in four bits each, and above those their number.
     */
    private static final long[] PLACES = new long[256];

    static {
        for (int set = 1; set < PLACES.length; set++) {
            long later = PLACES[set & (set - 1)];
            PLACES[set] =
                    (long) Integer.bitCount(set) << Integer.SIZE
                            | Integer.toUnsignedLong((int) later << 4)
                            | Integer.numberOfTrailingZeros(set);
        }
    }

    /** The mark of a field that {@link RecordSplitter} must look at. */
    private static final byte UNSURE = Records.RAW;

    private final byte delimiter;
    private final byte quote;
    private final boolean encloses;
    private final long delimiters;
    private final long quotes;

    /** The mark of a field, by its first byte. That of an empty field is the byte which ends it. */
    private final byte[] marks = new byte[256];

    /**
     * @param markers the texts that may stand for NULL or a default
     */
    private PlainSplitter(Dialect dialect, byte quote, List<byte[]> markers) {
        this.delimiter = dialect.delimiter();
        this.quote = quote;
        this.encloses = dialect.style() != Dialect.Style.TEXT && dialect.escape() == quote;
        this.delimiters = Words.repeated(delimiter);
        this.quotes = Words.repeated(quote);
        for (byte[] marker : markers) {
            if (marker.length > 0) {
                marks[marker[0] & 0xFF] = UNSURE;
            }
        }
        byte empty =
                dialect.nullTexts().contains("")
                        ? Records.NULL
                        : "".equals(dialect.defaultText()) ? Records.DEFAULT : 0;
        marks[delimiter] = empty;
        marks['\n'] = empty;
        marks['\r'] = empty;
    }

    /**
     * Null if the dialect has no plain rows. {@code quote} is the byte that makes a field more than
     * plain text.
     */
    static @Nullable PlainSplitter of(Dialect dialect, byte quote, List<byte[]> markers) {
        boolean suits =
                dialect.style() != Dialect.Style.PADDED && (dialect.delimiter() | quote) >= 0;
        for (byte[] marker : markers) {
            suits &=
                    marker.length == 0
                            || marker[0] != quote
                            || dialect.style() == Dialect.Style.TEXT;
        }
        return suits ? new PlainSplitter(dialect, quote, markers) : null;
    }

    /**
     * Lists the stops of some bytes in {@link Records#stops}, with {@code limit} last, and makes
     * room for as many fields.
     */
    void findStops(Records into, int limit) {
        int count = 0;
        for (int at = 0; at < limit; at += BLOCK_BYTES) {
            if (into.stops.length <= count + BLOCK_BYTES + Long.BYTES) {
                into.stops = Arrays.copyOf(into.stops, 2 * (count + BLOCK_BYTES));
            }
            count = addStops(into.data, at, Math.min(limit, at + BLOCK_BYTES), into.stops, count);
        }
        while (into.stops[count - 1] >= limit) {
            count--;
        }
        into.stops[count] = limit;
        into.reserveFields(count);
    }

    /**
     * Adds the fields of the row that starts at {@code from}, whose first stop is number {@code
     * first}. Returns the number of the stop that ends it, or -1 if the row is not plain.
     */
    int addRow(Records into, int from, int first, RecordSplitter general) {
        byte[] data = into.data;
        int[] stops = into.stops;
        int field = into.fieldCount;
        int start = from;
        for (int stop = first; ; stop++) {
            int end = stops[stop];
            byte found = data[end];
            int mark = marks[data[start] & 0xFF];
            if (found != delimiter && !FieldSyntax.isLineEnd(found)) {
                if (found != quote) {
                    continue;
                }
                stop = end == start && encloses ? afterEnclosed(data, stops, stop) : -1;
                if (stop < 0) {
                    return -1;
                }
                found = data[stops[stop]];
                start++;
                end = stops[stop] - 1;
                mark = Records.QUOTED;
            } else if (mark == UNSURE) {
                mark = general.markOf(start, end, 0);
            }
            into.starts[field] = start;
            into.ends[field] = end;
            into.marks[field++] = (byte) mark;
            if (found != delimiter) {
                into.fieldCount = field;
                return stop;
            }
            start = stops[stop] + 1;
        }
    }

    /**
     * The stop that ends a field which opens with a quote, or -1 if it has a line end or a further
     * quote.
     */
    private int afterEnclosed(byte[] data, int[] stops, int opening) {
        int closing = opening + 1;
        for (; data[stops[closing]] != quote; closing++) {
            if (FieldSyntax.isLineEnd(data[stops[closing]])) {
                return -1;
            }
        }
        byte next = data[stops[closing] + 1];
        return next == delimiter || FieldSyntax.isLineEnd(next) ? closing + 1 : -1;
    }

    /**
     * Adds each delimiter, quote and control up to the line ends, in whole words. Returns the new
     * count.
     */
    private int addStops(byte[] data, int from, int to, int[] stops, int first) {
        int count = first;
        for (int at = from; at < to; at += Long.BYTES) {
            long word = Words.at(data, at);
            long low = word & LOW_BITS;
            long others =
                    ((low ^ delimiters) + LOW_BITS)
                            & ((low ^ quotes) + LOW_BITS)
                            & (low + ABOVE_CONTROLS);
            long places = PLACES[(int) ((~(others | word | LOW_BITS) * GATHER) >>> 56)];
            int found = (int) (places >>> Integer.SIZE);
            // Few words have more than four. Those too many are overwritten.
            stops[count] = at + ((int) places & 0xF);
            stops[count + 1] = at + ((int) places >>> 4 & 0xF);
            stops[count + 2] = at + ((int) places >>> 8 & 0xF);
            stops[count + 3] = at + ((int) places >>> 12 & 0xF);
            for (int i = 4; i < found; i++) {
                stops[count + i] = at + ((int) places >>> (4 * i) & 0xF);
            }
            count += found;
        }
        return count;
    }
}
