package dev.holdfast.core.index;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.page.CheckpointReader;
import dev.holdfast.core.page.CheckpointWriter;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.page.Page;
import dev.holdfast.core.page.PageCache;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Doubly linked lists of the rows that share a slot, stored by row id. They make adding and
 * removing a row O(1) however many have its key. Rows that are in no list cost nothing.
 */
final class Chains {
    static final int NONE = -1;

    private static final int PAGE_BITS = 14;
    private static final int ROWS_PER_PAGE = 1 << PAGE_BITS;
    private static final int LINK_BYTES = 8;
    private static final int NEXT = 0;
    private static final int PREVIOUS = 4;

    /** The most lists that are followed side by side. */
    static final int MAX_INTERLEAVED = 32;

    private final long[] links = new long[MAX_INTERLEAVED];
    private final PageCache cache;
    private final Latch latch;
    private @Nullable Page[] pages = new Page[0];

    Chains(PageCache cache, Latch latch) {
        this.cache = cache;
        this.latch = latch;
    }

    int next(int row) {
        return get(row, NEXT);
    }

    int previous(int row) {
        return get(row, PREVIOUS);
    }

    /**
     * Moves each row on to the next in its list, drops those that have none or whose link is not in
     * memory, and returns how many are left.
     */
    int advance(int[] rows, int count) {
        int left = 0;
        for (int i = 0; i < count; i++) {
            Page page = pageOf(rows[i]);
            if (page != null && page.peek() != 0) {
                links[left++] = page.peek() + offset(rows[i]) + NEXT;
            }
        }
        for (int i = 0; i < left; i++) {
            rows[i] = Memory.getInt(links[i]) - 1;
        }
        int kept = 0;
        for (int i = 0; i < left; i++) {
            rows[kept] = rows[i];
            kept += rows[i] != NONE ? 1 : 0;
        }
        return kept;
    }

    /** Makes {@code second} follow {@code first}. Either may be {@link #NONE}. */
    void link(int first, int second) {
        if (first != NONE) {
            Memory.putInt(writable(first) + NEXT, second + 1);
        }
        if (second != NONE) {
            Memory.putInt(writable(second) + PREVIOUS, first + 1);
        }
    }

    /** Makes each of {@code seconds} follow its row of {@code firsts}. None is {@link #NONE}. */
    void linkAll(int[] firsts, int[] seconds, int count) {
        for (int i = 0; i < count; i++) {
            latch.unpinAll();
            Memory.putInt(writable(firsts[i]) + NEXT, seconds[i] + 1);
        }
        for (int i = 0; i < count; i++) {
            latch.unpinAll();
            Memory.putInt(writable(seconds[i]) + PREVIOUS, firsts[i] + 1);
        }
    }

    void clear(int row) {
        Memory.putLong(writable(row), 0);
    }

    void writeSoon() {
        for (Page page : pages) {
            if (page != null) {
                page.writeSoon();
            }
        }
    }

    void free() {
        for (Page page : pages) {
            if (page != null) {
                page.free();
            }
        }
        pages = new Page[0];
    }

    void save(CheckpointWriter checkpoint) {
        checkpoint.out().writeInt(pages.length);
        for (Page page : pages) {
            checkpoint.out().writeBoolean(page != null);
            if (page != null) {
                checkpoint.page(page);
            }
        }
    }

    void restore(CheckpointReader checkpoint) {
        pages = new Page[checkpoint.in().readInt()];
        for (int i = 0; i < pages.length; i++) {
            pages[i] = checkpoint.in().readBoolean() ? checkpoint.page(latch) : null;
        }
    }

    private int get(int row, int field) {
        Page page = pageOf(row);
        return page == null ? NONE : Memory.getInt(page.read() + offset(row) + field) - 1;
    }

    private long writable(int row) {
        Page page = pageOf(row);
        return (page == null ? extend(row) : page).write() + offset(row);
    }

    /** The page that has the row's links, or null if none reaches that far. */
    private @Nullable Page pageOf(int row) {
        Page page = row >>> PAGE_BITS < pages.length ? pages[row >>> PAGE_BITS] : null;
        return page == null || offset(row) >= page.length() ? null : page;
    }

    private Page extend(int row) {
        int index = row >>> PAGE_BITS;
        if (index >= pages.length) {
            pages = Arrays.copyOf(pages, index + 1);
        }
        int length = LINK_BYTES * (index > 0 ? ROWS_PER_PAGE : 2 * Integer.highestOneBit(row | 16));
        Page page = pages[index];
        int kept = page == null ? 0 : page.length();
        if (page == null) {
            page = cache.allocate(latch, length);
            pages[index] = page;
        }
        Memory.fill(page.resize(length, 0) + kept, length - kept, 0);
        return page;
    }

    private static int offset(int row) {
        return (row & (ROWS_PER_PAGE - 1)) * LINK_BYTES;
    }

    long bytes() {
        return Arrays.stream(pages).filter(Objects::nonNull).mapToLong(Page::length).sum();
    }
}
