package dev.holdfast.core.memory;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.apache.arrow.memory.util.Float16;
import org.apache.arrow.memory.util.MemoryUtil;

/** Unchecked access to native addresses, in the machine's (little-endian) byte order. */
public final class Memory {
    /** Below this size a loop beats the call into the JVM's copy routine. */
    private static final int SHORT_COPY = 32;

    private Memory() {}

    public static byte getByte(long address) {
        return MemoryUtil.getByte(address);
    }

    public static short getShort(long address) {
        return MemoryUtil.getShort(address);
    }

    public static int getInt(long address) {
        return MemoryUtil.getInt(address);
    }

    public static long getLong(long address) {
        return MemoryUtil.getLong(address);
    }

    public static void putByte(long address, byte value) {
        MemoryUtil.putByte(address, value);
    }

    public static void putShort(long address, short value) {
        MemoryUtil.putShort(address, value);
    }

    public static void putInt(long address, int value) {
        MemoryUtil.putInt(address, value);
    }

    public static void putLong(long address, long value) {
        MemoryUtil.putLong(address, value);
    }

    /** Reads fewer than eight bytes as one word, touching nothing beyond them. */
    public static long getPartialLong(long address, int length) {
        if (length >= Integer.BYTES) {
            long high = Integer.toUnsignedLong(getInt(address + length - Integer.BYTES));
            return Integer.toUnsignedLong(getInt(address))
                    | high << (Byte.SIZE * (length - Integer.BYTES));
        }
        long word = 0;
        for (int i = 0; i < length; i++) {
            word |= (getByte(address + i) & 0xFFL) << (Byte.SIZE * i);
        }
        return word;
    }

    /** Reads an IEEE 754 binary16. */
    public static float getHalfFloat(long address) {
        return Float16.toFloat(getShort(address));
    }

    /** The two ranges may overlap. */
    public static void move(long from, long to, long length) {
        MemoryUtil.copyMemory(from, to, length);
    }

    /** The two ranges must not overlap. */
    public static void copy(long from, long to, long length) {
        if (length > SHORT_COPY) {
            MemoryUtil.copyMemory(from, to, length);
        } else if (length >= Long.BYTES) {
            long last = length - Long.BYTES;
            for (long i = 0; i < last; i += Long.BYTES) {
                putLong(to + i, getLong(from + i));
            }
            putLong(to + last, getLong(from + last));
        } else {
            for (int i = 0; i < (int) length; i++) {
                putByte(to + i, getByte(from + i));
            }
        }
    }

    public static void copy(byte[] from, int offset, long to, int length) {
        Objects.checkFromIndexSize(offset, length, from.length);
        MemoryUtil.copyToMemory(from, offset, to, length);
    }

    public static void copy(long from, byte[] to, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, to.length);
        MemoryUtil.copyFromMemory(from, to, offset, length);
    }

    public static void fill(long address, long length, int value) {
        MemoryUtil.setMemory(address, length, (byte) value);
    }

    public static boolean equal(long left, long right, int length) {
        if (length < Long.BYTES) {
            return getPartialLong(left, length) == getPartialLong(right, length);
        }
        int last = length - Long.BYTES;
        for (int i = 0; i < last; i += Long.BYTES) {
            if (getLong(left + i) != getLong(right + i)) {
                return false;
            }
        }
        return getLong(left + last) == getLong(right + last);
    }

    /** The address of a direct buffer's first byte. Valid while the buffer is reachable. */
    public static long addressOf(ByteBuffer direct) {
        return BufferAddress.of(direct);
    }

    /**
     * Reading the field by its offset needs no {@code --add-opens}, which Arrow's way does.
     * Chronicle's would start Chronicle. Unsafe is called by reflection, since naming it is a
     * warning that cannot be suppressed.
     */
    private static final class BufferAddress {
        private static final Object UNSAFE;
        private static final Method GET_LONG;
        private static final Object OFFSET;

        static {
            try {
                Class<?> unsafe = Class.forName("sun.misc.Unsafe");
                Field instance = unsafe.getDeclaredField("theUnsafe");
                instance.setAccessible(true);
                UNSAFE = instance.get(null);
                GET_LONG = unsafe.getMethod("getLong", Object.class, long.class);
                OFFSET =
                        unsafe.getMethod("objectFieldOffset", Field.class)
                                .invoke(UNSAFE, Buffer.class.getDeclaredField("address"));
            } catch (ReflectiveOperationException e) {
                throw new LinkageError("this JVM does not give the address of a buffer", e);
            }
        }

        static long of(ByteBuffer direct) {
            try {
                return (Long) GET_LONG.invoke(UNSAFE, direct, OFFSET);
            } catch (ReflectiveOperationException e) {
                throw new LinkageError("this JVM does not give the address of a buffer", e);
            }
        }
    }
}
