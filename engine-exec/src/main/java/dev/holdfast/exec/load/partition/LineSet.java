package dev.holdfast.exec.load.partition;

import dev.holdfast.core.memory.Bits;
import java.util.concurrent.atomic.AtomicLongArray;
import org.roaringbitmap.RoaringBitmap;

/**
 * Lines of one table's input. Threads may add to it at once, and see one another's lines at the
 * latest when they have been joined.
 */
public final class LineSet {
    /** Stands for a row that was stored before the check. It is there to stay, and is in no set. */
    public static final int STORED = -1;

    private final AtomicLongArray words;

    public LineSet(long lastLine) {
        this.words = new AtomicLongArray((int) (lastLine >>> 6) + 1);
    }

    public boolean contains(int line) {
        return line != STORED && (words.getPlain(line >>> 6) >>> line & 1) != 0;
    }

    public void add(int line) {
        while (line != STORED) {
            long word = words.get(line >>> 6);
            if ((word >>> line & 1) != 0
                    || words.compareAndSet(line >>> 6, word, word | 1L << line)) {
                return;
            }
        }
    }

    public long size() {
        long size = 0;
        for (int i = 0; i < words.length(); i++) {
            size += Long.bitCount(words.getPlain(i));
        }
        return size;
    }

    public RoaringBitmap toBitmap() {
        RoaringBitmap lines = new RoaringBitmap();
        for (int i = 0; i < words.length(); i++) {
            Bits.collect(words.getPlain(i), i * Long.SIZE, lines);
        }
        return lines;
    }
}
