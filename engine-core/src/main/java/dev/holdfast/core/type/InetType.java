package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import java.math.BigInteger;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Inet and cidr, boxed as {@link Inet} and stored as the prefix length in one byte, then the
 * address.
 */
final class InetType implements DataType {
    private static final Pattern TEXT = Pattern.compile("([0-9a-fA-F:.]{1,45})(?:/(\\d{1,3}))?");
    private static final Pattern OCTETS = Pattern.compile("\\d{1,3}(\\.\\d{1,3}){0,3}");
    private static final Pattern GROUPS =
            Pattern.compile("(\\p{XDigit}{1,4}(:\\p{XDigit}{1,4}){0,7})?");

    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        Matcher parts = TEXT.matcher(text);
        boolean cidr = type.kind() == TypeKind.CIDR;
        Inet value = null;
        if (parts.matches()) {
            int prefix = parts.group(2) == null ? -1 : Integer.parseInt(parts.group(2));
            value =
                    text.contains(":")
                            ? version6(parts.group(1), prefix)
                            : version4(parts.group(1), prefix, cidr);
        }
        if (value == null || value.prefix() > value.width()) {
            throw ValueText.invalid(type.kind(), text);
        }
        if (cidr && !value.equals(value.network())) {
            throw SqlState.INVALID_TEXT_REPRESENTATION
                    .error("invalid cidr value: \"" + text + "\"")
                    .withDetail("Value has bits set to right of mask.");
        }
        return value;
    }

    /**
     * Octets may be left out behind the prefix. A cidr without a prefix takes that of its class.
     */
    private static @Nullable Inet version4(String text, int prefix, boolean cidr) {
        if (!OCTETS.matcher(text).matches()) {
            return null;
        }
        String[] octets = text.split("\\.", -1);
        long address = 0;
        for (int i = 0; i < 4; i++) {
            int octet = i < octets.length ? Integer.parseInt(octets[i]) : 0;
            if (octet > 255) {
                return null;
            }
            address = address << 8 | octet;
        }
        int bits = prefix < 0 ? Inet.V4 : prefix;
        if (cidr && prefix < 0) {
            long first = address >> 24;
            bits =
                    Math.max(
                            8 * octets.length,
                            first >= 240
                                    ? 32
                                    : first >= 224 ? 8 : first >= 192 ? 24 : first >= 128 ? 16 : 8);
            bits = bits == 8 && first == 224 ? 4 : bits;
        }
        return !cidr && bits / 8 > octets.length
                ? null
                : new Inet(Inet.V4, BigInteger.valueOf(address), bits);
    }

    private static @Nullable Inet version6(String written, int prefix) {
        String text = written;
        if (text.contains(".")) {
            int at = text.lastIndexOf(':') + 1;
            Inet tail = version4(text.substring(at), -1, false);
            if (tail == null) {
                return null;
            }
            int low = tail.address().intValue();
            text =
                    text.substring(0, at)
                            + Integer.toHexString(low >>> 16)
                            + ":"
                            + Integer.toHexString(low & 0xffff);
        }
        String[] halves = text.split("::", -1);
        List<String> groups = new ArrayList<>();
        int gap = 0;
        for (String half : halves) {
            if (!GROUPS.matcher(half).matches()) {
                return null;
            }
            gap = groups.size();
            if (!half.isEmpty()) {
                groups.addAll(List.of(half.split(":", -1)));
            }
        }
        if (halves.length > 2 || (halves.length == 1 ? groups.size() != 8 : groups.size() > 7)) {
            return null;
        }
        groups.addAll(gap, Collections.nCopies(8 - groups.size(), "0"));
        BigInteger address = BigInteger.ZERO;
        for (String group : groups) {
            address = address.shiftLeft(16).or(new BigInteger(group, 16));
        }
        return new Inet(Inet.V6, address, prefix < 0 ? Inet.V6 : prefix);
    }

    @Override
    public String format(SqlType type, Object value, ZoneId zone) {
        Inet inet = (Inet) value;
        return type.kind() == TypeKind.INET && inet.prefix() == inet.width()
                ? inet.host()
                : inet.toString();
    }

    @Override
    public byte[] encode(SqlType type, Object value) {
        Inet inet = (Inet) value;
        // The leading one keeps the address's leading zeros, and its byte then takes the prefix.
        byte[] bytes = inet.address().setBit(inet.width()).toByteArray();
        bytes[0] = (byte) inet.prefix();
        return bytes;
    }

    @Override
    public Object decode(SqlType type, byte[] bytes) {
        return new Inet(
                (bytes.length - 1) * Byte.SIZE,
                new BigInteger(1, bytes, 1, bytes.length - 1),
                Byte.toUnsignedInt(bytes[0]));
    }
}
