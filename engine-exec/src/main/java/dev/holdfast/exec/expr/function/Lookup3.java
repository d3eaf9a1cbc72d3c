package dev.holdfast.exec.expr.function;

/**
 * Bob Jenkins's lookup3 hash, with the start values that give PostgreSQL's results. A seed of 0 is
 * no seed.
 */
final class Lookup3 {
    private int a;
    private int b;
    private int c;

    private Lookup3(int length, long seed) {
        c = 0x9E3779B9 + length + 3_923_095;
        a = c + (int) (seed >>> 32);
        b = c + (int) seed;
        if (seed != 0) {
            mix();
        }
    }

    static long ofInt(int value, long seed) {
        Lookup3 hash = new Lookup3(Integer.BYTES, seed);
        hash.a += value;
        return hash.finish();
    }

    static long ofBytes(byte[] bytes, int length, long seed) {
        Lookup3 hash = new Lookup3(length, seed);
        for (int at = 0; ; at += 12) {
            hash.a += word(bytes, at, length);
            hash.b += word(bytes, at + 4, length);
            if (at + 12 > length) {
                hash.c += word(bytes, at + 8, length) << 8;
                return hash.finish();
            }
            hash.c += word(bytes, at + 8, length);
            hash.mix();
        }
    }

    private static int word(byte[] bytes, int at, int length) {
        int word = 0;
        for (int i = Math.min(at + 4, length) - 1; i >= at; i--) {
            word = word << 8 | (bytes[i] & 0xFF);
        }
        return word;
    }

    private void mix() {
        mix(4, 6, 8);
        mix(16, 19, 4);
    }

    private void mix(int first, int second, int third) {
        a = (a - c) ^ Integer.rotateLeft(c, first);
        c += b;
        b = (b - a) ^ Integer.rotateLeft(a, second);
        a += c;
        c = (c - b) ^ Integer.rotateLeft(b, third);
        b += a;
    }

    private long finish() {
        c = (c ^ b) - Integer.rotateLeft(b, 14);
        a = (a ^ c) - Integer.rotateLeft(c, 11);
        b = (b ^ a) - Integer.rotateLeft(a, 25);
        c = (c ^ b) - Integer.rotateLeft(b, 16);
        a = (a ^ c) - Integer.rotateLeft(c, 4);
        b = (b ^ a) - Integer.rotateLeft(a, 14);
        c = (c ^ b) - Integer.rotateLeft(b, 24);
        return (long) b << 32 | Integer.toUnsignedLong(c);
    }
}
