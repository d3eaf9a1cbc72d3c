package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Slice;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The functions of pgcrypto and uuid-ossp that schemas use in defaults and keys. */
public final class ExtensionFunctions {
    private static final int MAX_RANDOM_BYTES = 1024;

    /** From the start of the Gregorian calendar to 1970, in steps of 100 nanoseconds. */
    private static final long UUID_EPOCH = 122_192_928_000_000_000L;

    private static final long MULTICAST = 1L << 40;

    /** Apart, so that a program which asks for nothing random loads no provider. */
    private static final class Entropy {
        static final SecureRandom SOURCE = new SecureRandom();
    }

    private ExtensionFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String type : List.of("text", "bytea")) {
            family.immutable("digest(" + type + ",text) bytea", "digest");
            family.immutable("hmac(" + type + "," + type + ",text) bytea", "hmac");
        }
        family.volatileFunction("gen_random_bytes(int4) bytea", "randomBytes");
        family.volatileFunction("uuid_generate_v1() uuid", "timeUuid");
        family.volatileFunction("uuid_generate_v1mc() uuid", "timeUuid");
        family.immutable("uuid_generate_v3(uuid,text) uuid", "md5Uuid");
        family.immutable("uuid_generate_v5(uuid,text) uuid", "sha1Uuid");
        family.immutable("uuid_nil() uuid", "nilUuid");
        family.immutable("uuid_ns_dns() uuid", "dnsNamespace");
        family.immutable("uuid_ns_url() uuid", "urlNamespace");
    }

    public static byte[] digest(Slice data, String algorithm) {
        return BinaryFunctions.digest(javaName(algorithm), data.toBytes());
    }

    public static byte[] hmac(Slice data, Slice key, String algorithm) {
        String name = "Hmac" + javaName(algorithm).replace("-", "");
        try {
            Mac mac = Mac.getInstance(name);
            // Java refuses an empty key. A key is padded with zeros, so one zero is the same.
            mac.init(new SecretKeySpec(key.length() == 0 ? new byte[1] : key.toBytes(), name));
            return mac.doFinal(data.toBytes());
        } catch (GeneralSecurityException e) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("this JVM has no " + name).because(e);
        }
    }

    public static byte[] randomBytes(int count) {
        if (count < 1 || count > MAX_RANDOM_BYTES) {
            throw SqlState.EXTERNAL_ROUTINE_INVOCATION_EXCEPTION.error(
                    "the length must be between 1 and " + MAX_RANDOM_BYTES);
        }
        byte[] bytes = new byte[count];
        Entropy.SOURCE.nextBytes(bytes);
        return bytes;
    }

    /** The node is random, and never the machine's address. */
    public static UUID timeUuid() {
        Instant now = Instant.now();
        long time = UUID_EPOCH + now.getEpochSecond() * 10_000_000 + now.getNano() / 100;
        return uuid(
                1,
                time << 32 | (time >>> 16 & 0xFFFF_0000L) | time >>> 48,
                Entropy.SOURCE.nextLong() | MULTICAST);
    }

    public static UUID md5Uuid(UUID namespace, Slice name) {
        return named(3, "MD5", namespace, name);
    }

    public static UUID sha1Uuid(UUID namespace, Slice name) {
        return named(5, "SHA-1", namespace, name);
    }

    public static UUID nilUuid() {
        return new UUID(0, 0);
    }

    public static UUID dnsNamespace() {
        return UUID.fromString("6ba7b810-9dad-11d1-80b4-00c04fd430c8");
    }

    public static UUID urlNamespace() {
        return UUID.fromString("6ba7b811-9dad-11d1-80b4-00c04fd430c8");
    }

    private static UUID named(int version, String algorithm, UUID namespace, Slice name) {
        ByteBuffer input =
                ByteBuffer.allocate(2 * Long.BYTES + name.length())
                        .putLong(namespace.getMostSignificantBits())
                        .putLong(namespace.getLeastSignificantBits())
                        .put(name.toBytes());
        ByteBuffer hash = ByteBuffer.wrap(BinaryFunctions.digest(algorithm, input.array()));
        return uuid(version, hash.getLong(), hash.getLong());
    }

    private static UUID uuid(int version, long high, long low) {
        return new UUID(
                (high & ~0xF000L) | (long) version << 12, (low & (-1L >>> 2)) | Long.MIN_VALUE);
    }

    private static String javaName(String algorithm) {
        String name = algorithm.toUpperCase(Locale.ROOT);
        if (!name.matches("MD5|SHA-?(1|224|256|384|512)")) {
            throw SqlState.INVALID_PARAMETER_VALUE
                    .error("there is no hash algorithm \"" + algorithm + "\"")
                    .withHint("There are md5, sha1, sha224, sha256, sha384 and sha512.");
        }
        return name.replaceFirst("SHA-?", "SHA-");
    }
}
