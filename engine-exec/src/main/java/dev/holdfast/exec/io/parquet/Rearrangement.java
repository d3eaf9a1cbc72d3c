package dev.holdfast.exec.io.parquet;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.io.parquet.page.MalformedParquet;
import dev.holdfast.exec.io.parquet.page.PhysicalValues;

/** How physical values are brought into Arrow's layout, where the two differ. */
enum Rearrangement {
    NONE,
    /** Booleans are decoded as bytes. */
    BYTES_TO_BITS,
    INT_TO_LONG,
    /** A decimal in two's complement, of a fixed or a variable length. */
    BIG_ENDIAN,
    /** Nanoseconds of the day and a Julian day, to microseconds since 1970. */
    INT96,
    /** Months, days and milliseconds, to months, days and nanoseconds. */
    INTERVAL,
    FIXED_TO_VARIABLE;

    private static final long JULIAN_DAY_OF_1970 = 2_440_588;

    /** The most days whose microseconds, with those of one more day, a long can count. */
    private static final long MAX_DAYS = Long.MAX_VALUE / Times.MICROS_PER_DAY - 1;

    /**
     * Values in slots of one width, or with no width, in the rows of a vector.
     *
     * @param vector has the validity bits
     */
    record Slots(Vector vector, int width, long address) {
        long at(int row) {
            return width == PhysicalValues.VARIABLE
                    ? vector.bytesAddress() + vector.offset(row)
                    : address + (long) row * width;
        }

        int length(int row) {
            return width == PhysicalValues.VARIABLE ? vector.length(row) : width;
        }
    }

    void apply(Slots from, Slots to, int count) {
        switch (this) {
            case NONE -> {}
            case BYTES_TO_BITS -> packBits(from.address(), to.address(), count);
            case INT_TO_LONG -> widen(from.address(), to.address(), count);
            case BIG_ENDIAN -> reverse(from, to, count);
            case INT96 -> timestamps(from, to, count);
            case INTERVAL -> intervals(from, to, count);
            case FIXED_TO_VARIABLE -> byteArrays(from, to.vector(), count);
        }
    }

    private static void packBits(long from, long to, int count) {
        for (int row = 0; row < count; row++) {
            Bits.put(to, row, Memory.getByte(from + row) != 0);
        }
    }

    private static void widen(long from, long to, int count) {
        for (long row = 0; row < count; row++) {
            Memory.putLong(to + row * Long.BYTES, Memory.getInt(from + row * Integer.BYTES));
        }
    }

    private static void reverse(Slots from, Slots to, int count) {
        for (int row = 0; row < count; row++) {
            int length = from.length(row);
            if (to.width() == Long.BYTES && length > 0 && length < Long.BYTES) {
                long high = Long.reverseBytes(Memory.getPartialLong(from.at(row), length));
                Memory.putLong(to.at(row), high >> (Long.SIZE - length * Byte.SIZE));
            } else {
                reverse(from.at(row), length, to.at(row), to.width());
            }
        }
    }

    private static void reverse(long from, int length, long to, int width) {
        int excess = Math.max(0, length - width);
        byte sign = length == 0 ? 0 : (byte) (Memory.getByte(from + excess) >> 7);
        for (int i = 0; i < excess; i++) {
            if (Memory.getByte(from + i) != sign) {
                throw new MalformedParquet("a decimal has more digits than its column");
            }
        }
        for (int i = 0; i < width; i++) {
            Memory.putByte(to + i, i < length ? Memory.getByte(from + length - 1 - i) : sign);
        }
    }

    private static void timestamps(Slots from, Slots to, int count) {
        for (int row = 0; row < count; row++) {
            long micros = Memory.getLong(from.at(row)) / 1000;
            long day = Memory.getInt(from.at(row) + Long.BYTES) + micros / Times.MICROS_PER_DAY;
            // Spark lets the microseconds since Julian day 0 wrap, and this wraps them back.
            long sinceEpoch =
                    (day - JULIAN_DAY_OF_1970) * Times.MICROS_PER_DAY
                            + micros % Times.MICROS_PER_DAY;
            long beyondEveryTimestamp = Long.MAX_VALUE - 1;
            Memory.putLong(
                    to.at(row), Math.abs(day) > MAX_DAYS ? beyondEveryTimestamp : sinceEpoch);
        }
    }

    private static void intervals(Slots from, Slots to, int count) {
        for (int row = 0; row < count; row++) {
            long millis = Integer.toUnsignedLong(Memory.getInt(from.at(row) + Long.BYTES));
            Memory.putLong(to.at(row), Memory.getLong(from.at(row)));
            Memory.putLong(to.at(row) + Long.BYTES, millis * 1_000_000);
        }
    }

    private static void byteArrays(Slots from, Vector to, int count) {
        for (int row = 0; row < count; row++) {
            if (to.isNull(row)) {
                to.setNull(row);
            } else {
                Memory.copy(from.at(row), to.openBytes(row, from.width()), from.width());
            }
        }
    }
}
