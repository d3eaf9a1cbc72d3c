package dev.holdfast.core.type;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/**
 * An address of {@code width} bits, 32 or 128, whose first {@code prefix} bits name its network.
 */
public record Inet(int width, BigInteger address, int prefix) implements Comparable<Inet> {
    public static final int V4 = 32;
    public static final int V6 = 128;

    public Inet network() {
        return new Inet(width, address.andNot(hostMask()), prefix);
    }

    public BigInteger hostMask() {
        return BigInteger.ONE.shiftLeft(width - prefix).subtract(BigInteger.ONE);
    }

    /** Whether the two agree in the bits that both count to their networks. */
    public boolean overlaps(Inet other) {
        return width == other.width && compareNetworks(other) == 0;
    }

    @Override
    public int compareTo(Inet other) {
        int order = width != other.width ? width - other.width : compareNetworks(other);
        order = order != 0 ? order : prefix - other.prefix;
        return order != 0 ? order : address.compareTo(other.address);
    }

    private int compareNetworks(Inet other) {
        int ignored = width - Math.min(prefix, other.prefix);
        return address.shiftRight(ignored).compareTo(other.address.shiftRight(ignored));
    }

    /** The address alone. The first longest run of two or more zero groups is left out. */
    public String host() {
        if (width == V4) {
            return dotted();
        }
        List<String> groups = new ArrayList<>();
        int start = 0;
        int longest = 0;
        for (int i = 0, run = 0; i < 8; i++) {
            int group = address.shiftRight(V6 - 16 * (i + 1)).intValue() & 0xffff;
            groups.add(Integer.toHexString(group));
            run = group == 0 ? run + 1 : 0;
            if (run > longest) {
                longest = run;
                start = i + 1 - run;
            }
        }
        if (start == 0 && (longest == 6 || (longest == 5 && groups.get(5).equals("ffff")))) {
            return (longest == 6 ? "::" : "::ffff:") + dotted();
        }
        return longest < 2
                ? String.join(":", groups)
                : String.join(":", groups.subList(0, start))
                        + "::"
                        + String.join(":", groups.subList(start + longest, 8));
    }

    private String dotted() {
        int low = address.intValue();
        return (low >>> 24) + "." + (low >> 16 & 255) + "." + (low >> 8 & 255) + "." + (low & 255);
    }

    @Override
    public String toString() {
        return host() + "/" + prefix;
    }
}
