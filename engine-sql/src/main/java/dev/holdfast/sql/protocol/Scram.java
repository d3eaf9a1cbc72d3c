package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * The server's side of SCRAM-SHA-256 (RFC 5802 and 7677) for one password, without channel binding.
 */
final class Scram {
    static final String MECHANISM = "SCRAM-SHA-256";

    private static final int ITERATIONS = 4096;
    private static final int SALT_BYTES = 16;
    private static final int NONCE_BYTES = 18;
    private static final int KEY_BYTES = 32;

    /**
     * The header, which asks for no channel binding and names no other identity; then the rest,
     * with the nonce.
     */
    private static final Pattern CLIENT_FIRST =
            Pattern.compile("([ny],,)(n=[^,]*,r=([!-+\\--~]+)(?:,.*)?)", Pattern.DOTALL);

    /** All but the proof, with the encoded header and the nonce; then the proof. */
    private static final Pattern CLIENT_FINAL =
            Pattern.compile("(c=([^,]*),r=([^,]*)(?:,.*)?),p=([A-Za-z0-9+/]{43}=)", Pattern.DOTALL);

    @SuppressWarnings("ArrayRecordComponent") // They are never changed, nor compared as a whole.
    private record Keys(byte[] stored, byte[] server) {}

    private final SecureRandom random;
    private final String password;
    private final byte[] salt = new byte[SALT_BYTES];
    private final List<Keys> keys = new ArrayList<>();

    Scram(String password, SecureRandom random) {
        this.password = password;
        this.random = random;
        random.nextBytes(salt);
    }

    /** One login. */
    final class Exchange {
        private final String header;
        private final String clientFirst;
        private final String nonce;

        Exchange(String clientFirstMessage) {
            Matcher parts = match(CLIENT_FIRST, clientFirstMessage);
            byte[] own = new byte[NONCE_BYTES];
            random.nextBytes(own);
            this.header = parts.group(1);
            this.clientFirst = parts.group(2);
            this.nonce = parts.group(3) + base64(own);
        }

        String serverFirst() {
            return "r=" + nonce + ",s=" + base64(salt) + ",i=" + ITERATIONS;
        }

        /** The server's last message, or null if the client does not know the password. */
        @Nullable String serverFinal(String clientFinalMessage) {
            Matcher parts = match(CLIENT_FINAL, clientFinalMessage);
            if (!parts.group(2).equals(base64(utf8(header))) || !parts.group(3).equals(nonce)) {
                throw malformed();
            }
            byte[] signed = utf8(clientFirst + "," + serverFirst() + "," + parts.group(1));
            for (Keys candidate : keys()) {
                byte[] clientKey = Base64.getDecoder().decode(parts.group(4));
                xor(clientKey, hmac(candidate.stored).doFinal(signed));
                if (MessageDigest.isEqual(sha256(clientKey), candidate.stored)) {
                    return "v=" + base64(hmac(candidate.server).doFinal(signed));
                }
            }
            return null;
        }
    }

    /** Derives the keys ahead of the first login, which would otherwise wait for that. */
    void prepare() {
        keys();
    }

    /**
     * A client normalizes the password with SASLprep, unless it has characters that SASLprep
     * forbids. Either form proves that it is known.
     */
    private synchronized List<Keys> keys() {
        if (keys.isEmpty()) {
            keys.add(derive(password));
            String normalized = saslPrep(password);
            if (!normalized.equals(password) && !normalized.isEmpty()) {
                keys.add(derive(normalized));
            }
        }
        return keys;
    }

    private static String saslPrep(String text) {
        if (StandardCharsets.US_ASCII.newEncoder().canEncode(text)) {
            return text;
        }
        String mapped =
                text.replaceAll("[\\u00A0\\u1680\\u2000-\\u200B\\u202F\\u205F\\u3000]", " ")
                        .replaceAll(
                                "[\\u00AD\\u034F\\u1806\\u180B-\\u180D\\u200C\\u200D\\u2060\\uFE00-\\uFE0F\\uFEFF]",
                                "");
        return Normalizer.normalize(mapped, Normalizer.Form.NFKC);
    }

    /** The salted password is one block of PBKDF2. */
    private Keys derive(String text) {
        Mac keyed = hmac(utf8(text));
        keyed.update(salt);
        byte[] round = keyed.doFinal(new byte[] {0, 0, 0, 1});
        byte[] salted = round.clone();
        for (int i = 1; i < ITERATIONS; i++) {
            round = keyed.doFinal(round);
            xor(salted, round);
        }
        return new Keys(
                sha256(hmac(salted).doFinal(utf8("Client Key"))),
                hmac(salted).doFinal(utf8("Server Key")));
    }

    private static Matcher match(Pattern form, String message) {
        Matcher parts = form.matcher(message);
        if (!parts.matches()) {
            throw malformed();
        }
        return parts;
    }

    private static SqlException malformed() {
        return SqlState.PROTOCOL_VIOLATION.error("malformed SCRAM message");
    }

    private static void xor(byte[] target, byte[] other) {
        for (int i = 0; i < KEY_BYTES; i++) {
            target[i] ^= other[i];
        }
    }

    private static Mac hmac(byte[] key) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, mac.getAlgorithm()));
            return mac;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has HMAC-SHA-256", e);
        }
    }

    private static byte[] sha256(byte[] bytes) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(bytes);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    private static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    private static String base64(byte[] bytes) {
        return Base64.getEncoder().encodeToString(bytes);
    }
}
