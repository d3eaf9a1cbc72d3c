package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.ValueText;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;

/** Digests, encodings and operations on bits. */
public final class BinaryFunctions {
    private static final int BASE64_LINE = 76;

    private BinaryFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("md5(text) text", "md5");
        family.immutable("md5(bytea) text", "md5");
        family.immutable("sha256(bytea) bytea", "sha256");
        family.immutable("sha384(bytea) bytea", "sha384");
        family.immutable("sha512(bytea) bytea", "sha512");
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
        family.immutable("to_hex(int4) text", "hex");
        family.immutable("to_hex(int8) text", "hex");
    }

    public static String md5(Slice value) {
        return HexFormat.of().formatHex(digest("MD5", value.toBytes()));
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
        return isHex(encoding)
                ? HexFormat.of().formatHex(value)
                : Base64.getEncoder()
                        .encodeToString(value)
                        .replaceAll(".{" + BASE64_LINE + "}", "$0\n");
    }

    public static byte[] decode(String text, String encoding) {
        String digits = text.replaceAll("\\s", "");
        try {
            if (isHex(encoding)) {
                return HexFormat.of().parseHex(digits);
            }
            if (digits.length() % 4 != 0) {
                throw SqlState.INVALID_PARAMETER_VALUE.error("invalid base64 end sequence");
            }
            return Base64.getDecoder().decode(digits);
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

    private static boolean isHex(String encoding) {
        return switch (encoding.toLowerCase(Locale.ROOT)) {
            case "hex" -> true;
            case "base64" -> false;
            case "escape", "base64url", "base32hex" ->
                    throw SqlState.FEATURE_NOT_SUPPORTED.error(
                            "the encoding \"" + encoding + "\" is not supported");
            default ->
                    throw SqlState.INVALID_PARAMETER_VALUE.error(
                            "unrecognized encoding: \"" + encoding + "\"");
        };
    }

    private static byte[] digest(String algorithm, byte[] value) {
        try {
            return MessageDigest.getInstance(algorithm).digest(value);
        } catch (NoSuchAlgorithmException e) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("this JVM has no " + algorithm).because(e);
        }
    }
}
