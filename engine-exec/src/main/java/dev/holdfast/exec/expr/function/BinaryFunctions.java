package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;

/** Digests, encodings and operations on bits. */
public final class BinaryFunctions {
    private static final int BASE64_LINE = 76;
    private static final int DIGEST_CHUNK = 1 << 20;

    private BinaryFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("md5(text) text", "md5");
        family.immutable("md5(bytea) text", "md5");
        family.immutable("crc32(bytea) int8", "crc32");
        family.immutable("crc32c(bytea) int8", "crc32c");
        family.immutable("sha224(bytea) bytea", "sha224");
        family.immutable("sha256(bytea) bytea", "sha256");
        family.immutable("sha384(bytea) bytea", "sha384");
        family.immutable("sha512(bytea) bytea", "sha512");
        family.immutable("hashtext(text) int4", "hashText");
        family.immutable("hashtextextended(text,int8) int8", "hashTextExtended");
        family.immutable("encode(bytea,text) text", "encode");
        family.immutable("decode(text,text) bytea", "decode");
        for (String name : List.of("substring", "substr")) {
            family.immutable(name + "(bytea,int4) bytea", "substring");
            family.immutable(name + "(bytea,int4,int4) bytea", "substring");
        }
        for (String type : List.of("int2", "int4", "int8")) {
            String binary = "(" + type + "," + type + ") " + type;
            family.immutable("&" + binary, "and");
            family.immutable("|" + binary, "or");
            family.immutable("#" + binary, "xor");
            family.immutable("~(" + type + ") " + type, "not");
            family.immutable(
                    "<<(" + type + ",int4) " + type,
                    type.equals("int2") ? "shiftSmallLeft" : "shiftLeft");
            family.immutable(">>(" + type + ",int4) " + type, "shiftRight");
        }
        for (String type : List.of("int4", "int8")) {
            family.immutable("to_hex(" + type + ") text", "hex");
            family.immutable("to_oct(" + type + ") text", "octal");
            family.immutable("to_bin(" + type + ") text", "binary");
        }
    }

    public static String md5(Slice value) {
        return HexFormat.of().formatHex(digest("MD5", value.toBytes()));
    }

    public static int hashText(Slice value) {
        return (int) hashTextExtended(value, 0);
    }

    public static long hashTextExtended(Slice value, long seed) {
        byte[] bytes = value.toBytes();
        return Lookup3.ofBytes(bytes, bytes.length, seed);
    }

    public static long crc32(byte[] value) {
        return checksum(new CRC32(), value);
    }

    public static long crc32c(byte[] value) {
        return checksum(new CRC32C(), value);
    }

    public static byte[] sha224(byte[] value) {
        return digest("SHA-224", value);
    }

    public static byte[] sha256(byte[] value) {
        return digest("SHA-256", value);
    }

    public static byte[] sha384(byte[] value) {
        return digest("SHA-384", value);
    }

    public static byte[] sha512(byte[] value) {
        return digest("SHA-512", value);
    }

    public static String encode(byte[] value, String encoding) {
        ValueText.checkedSize(2L * value.length);
        return switch (encoding.toLowerCase(Locale.ROOT)) {
            case "hex" -> HexFormat.of().formatHex(value);
            case "base64" -> inLines(Base64.getEncoder().encodeToString(value));
            case "base64url" -> Base64.getUrlEncoder().withoutPadding().encodeToString(value);
            case "escape" -> escaped(value);
            default -> throw unknown(encoding);
        };
    }

    public static byte[] decode(String text, String encoding) {
        try {
            return switch (encoding.toLowerCase(Locale.ROOT)) {
                case "hex" -> HexFormat.of().parseHex(withoutSpaces(text));
                case "base64" -> fromBase64(withoutSpaces(text));
                case "base64url" -> Base64.getUrlDecoder().decode(withoutSpaces(text));
                case "escape" -> unescaped(text);
                default -> throw unknown(encoding);
            };
        } catch (IllegalArgumentException e) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("invalid " + encoding + " data");
        }
    }

    public static Slice substring(Slice value, int from, Slice out) {
        return substring(value, Math.max(from, 1), Integer.MAX_VALUE, out);
    }

    public static Slice substring(Slice value, int from, int count, Slice out) {
        if (count < 0) {
            throw SqlState.SUBSTRING_ERROR.error("negative substring length not allowed");
        }
        int start = Math.min(value.length(), Math.max(from, 1) - 1);
        return out.view(
                value,
                start,
                (int) Math.max(0, Math.min(value.length(), (long) from + count - 1) - start));
    }

    public static int and(int left, int right) {
        return left & right;
    }

    public static long and(long left, long right) {
        return left & right;
    }

    public static int or(int left, int right) {
        return left | right;
    }

    public static long or(long left, long right) {
        return left | right;
    }

    public static int xor(int left, int right) {
        return left ^ right;
    }

    public static long xor(long left, long right) {
        return left ^ right;
    }

    public static int not(int value) {
        return ~value;
    }

    public static long not(long value) {
        return ~value;
    }

    public static int shiftSmallLeft(int value, int bits) {
        return (short) (value << bits);
    }

    public static int shiftLeft(int value, int bits) {
        return value << bits;
    }

    public static long shiftLeft(long value, int bits) {
        return value << bits;
    }

    public static int shiftRight(int value, int bits) {
        return value >> bits;
    }

    public static long shiftRight(long value, int bits) {
        return value >> bits;
    }

    public static String hex(int value) {
        return Integer.toHexString(value);
    }

    public static String hex(long value) {
        return Long.toHexString(value);
    }

    public static String octal(int value) {
        return Integer.toOctalString(value);
    }

    public static String octal(long value) {
        return Long.toOctalString(value);
    }

    public static String binary(int value) {
        return Integer.toBinaryString(value);
    }

    public static String binary(long value) {
        return Long.toBinaryString(value);
    }

    private static SqlException unknown(String encoding) {
        return encoding.equalsIgnoreCase("base32hex")
                ? SqlState.FEATURE_NOT_SUPPORTED.error(
                        "the encoding \"" + encoding + "\" is not supported")
                : SqlState.INVALID_PARAMETER_VALUE.error(
                        "unrecognized encoding: \"" + encoding + "\"");
    }

    private static byte[] fromBase64(String digits) {
        if (digits.length() % 4 != 0) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("invalid base64 end sequence");
        }
        return Base64.getDecoder().decode(digits);
    }

    private static String escaped(byte[] value) {
        StringBuilder text = new StringBuilder();
        int steps = 0;
        for (byte each : value) {
            steps = Cancellation.checkAfter(steps + 1);
            if (each <= 0) {
                text.append('\\').append(each >> 6 & 3).append(each >> 3 & 7).append(each & 7);
                ValueText.checkedSize(text.length());
            } else {
                text.append(each == '\\' ? "\\" : "").append((char) each);
            }
        }
        return text.toString();
    }

    /** This is the input of a bytea, but for its hexadecimal form. */
    private static byte[] unescaped(String text) {
        if (text.startsWith("\\x")) {
            throw SqlState.INVALID_TEXT_REPRESENTATION.error("invalid input syntax for type bytea");
        }
        return (byte[]) ValueText.parse(SqlType.BYTEA, text, ZoneOffset.UTC);
    }

    private static long checksum(Checksum checksum, byte[] value) {
        checksum.update(value);
        return checksum.getValue();
    }

    static byte[] digest(String algorithm, byte[] value) {
        try {
            MessageDigest digest = MessageDigest.getInstance(algorithm);
            for (int at = 0; at < value.length; at += DIGEST_CHUNK) {
                Cancellation.checkIfLong(at);
                digest.update(value, at, Math.min(DIGEST_CHUNK, value.length - at));
            }
            return digest.digest();
        } catch (NoSuchAlgorithmException e) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("this JVM has no " + algorithm).because(e);
        }
    }

    /** Each full line ends with a line break. */
    private static String inLines(String text) {
        StringBuilder lines = new StringBuilder();
        int at = 0;
        for (; at + BASE64_LINE <= text.length(); at += BASE64_LINE) {
            lines.append(text, at, at + BASE64_LINE).append('\n');
        }
        return lines.append(text, at, text.length()).toString();
    }

    /** The digits of hexadecimal or base64 text, which may be spaced out. */
    private static String withoutSpaces(String text) {
        StringBuilder kept = new StringBuilder(text.length());
        for (int i = 0, steps = 0; i < text.length(); i++) {
            steps = Cancellation.checkAfter(steps + 1);
            char unit = text.charAt(i);
            if (unit != ' ' && (unit < '\t' || unit > '\r')) {
                kept.append(unit);
            }
        }
        return kept.toString();
    }
}
