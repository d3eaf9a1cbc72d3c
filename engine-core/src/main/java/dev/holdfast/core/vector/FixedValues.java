package dev.holdfast.core.vector;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Layout;

/** Copies between arrays of fixed-width values, in vectors and in pages alike. */
public final class FixedValues {
    private FixedValues() {}

    /** The bytes that {@code count} values take. */
    public static int bytes(Layout layout, int count) {
        return layout == Layout.BIT ? Bits.bytes(count) : count * layout.width();
    }

    public static void copyRun(
            Layout layout, long source, int from, long target, int to, int count) {
        if (layout == Layout.BIT) {
            Bits.copy(source, from, target, to, count);
        } else {
            long width = layout.width();
            Memory.copy(source + from * width, target + to * width, count * width);
        }
    }

    public static void copyOne(Layout layout, long source, int from, long target, int to) {
        int width = layout.width();
        if (width == Long.BYTES) {
            Memory.putLong(target + ((long) to << 3), Memory.getLong(source + ((long) from << 3)));
        } else if (width == Integer.BYTES) {
            Memory.putInt(target + ((long) to << 2), Memory.getInt(source + ((long) from << 2)));
        } else {
            copyRun(layout, source, from, target, to, 1);
        }
    }

    /**
     * Copies the values at some positions, if they have four or eight bytes, and says whether they
     * do. The loops do nothing else, so that the CPU overlaps their cache misses.
     */
    static boolean gather(Layout layout, long source, int[] positions, int count, long target) {
        if (layout == Layout.INT64 || layout == Layout.FLOAT64) {
            gatherLongs(source, positions, count, target);
        } else if (layout == Layout.INT32 || layout == Layout.FLOAT32) {
            gatherInts(source, positions, count, target);
        } else {
            return false;
        }
        return true;
    }

    private static void gatherLongs(long source, int[] positions, int count, long target) {
        for (int i = 0; i < count; i++) {
            Memory.putLong(
                    target + ((long) i << 3), Memory.getLong(source + ((long) positions[i] << 3)));
        }
    }

    private static void gatherInts(long source, int[] positions, int count, long target) {
        for (int i = 0; i < count; i++) {
            Memory.putInt(
                    target + ((long) i << 2), Memory.getInt(source + ((long) positions[i] << 2)));
        }
    }
}
