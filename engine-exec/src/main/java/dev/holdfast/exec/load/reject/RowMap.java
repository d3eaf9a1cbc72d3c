package dev.holdfast.exec.load.reject;

import java.util.Arrays;
import org.roaringbitmap.RoaringBitmap;

/** An int for each row id, 0 until it is set. */
public final class RowMap {
    private static final int PAGE_BITS = 10;
    private static final int IN_PAGE = (1 << PAGE_BITS) - 1;

    private int[][] pages = {};

    public int get(int row) {
        int page = row >>> PAGE_BITS;
        return page < pages.length && pages[page] != null ? pages[page][row & IN_PAGE] : 0;
    }

    public void put(int row, int value) {
        int page = row >>> PAGE_BITS;
        if (page >= pages.length) {
            pages = Arrays.copyOf(pages, 2 * page + 1);
        }
        if (pages[page] == null) {
            pages[page] = new int[1 << PAGE_BITS];
        }
        pages[page][row & IN_PAGE] = value;
    }

    /** The rows in the order of their values, which are not negative. */
    int[] sortedByValue(RoaringBitmap chosen) {
        int[] rows = chosen.toArray();
        long[] places = new long[rows.length];
        Arrays.setAll(places, i -> (long) get(rows[i]) << Integer.SIZE | rows[i]);
        Arrays.sort(places);
        Arrays.setAll(rows, i -> (int) places[i]);
        return rows;
    }
}
