package dev.holdfast.sql.protocol;

import java.security.SecureRandom;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * The password of a listener. Making it and its keys takes a new JVM a tenth of a second, so a
 * thread starts on that at once.
 */
public final class Password {
    private static final String VARIABLE = "HOLDFAST_PASSWORD";
    private static final int RANDOM_BYTES = 16;

    private final boolean isRandom;

    /** The monitor guards these two. */
    private @Nullable String text;

    private @Nullable Scram scram;

    private Password(@Nullable String given) {
        this.isRandom = given == null || given.isEmpty();
        this.text = isRandom ? null : given;
    }

    /** The one in the environment, or else a random one. */
    public static Password fromEnvironment() {
        return of(System.getenv(VARIABLE));
    }

    /** A random one if none is given. */
    public static Password of(@Nullable String given) {
        Password password = new Password(given);
        Thread keys = new Thread(password::deriveKeys, "holdfast-password");
        keys.setDaemon(true);
        keys.start();
        return password;
    }

    public boolean isRandom() {
        return isRandom;
    }

    /** Returns once a login can be checked without delay. */
    public void deriveKeys() {
        scram().prepare();
    }

    synchronized String text() {
        if (text == null) {
            byte[] bytes = new byte[RANDOM_BYTES];
            new SecureRandom().nextBytes(bytes);
            text = HexFormat.of().formatHex(bytes);
        }
        return text;
    }

    synchronized Scram scram() {
        if (scram == null) {
            scram = new Scram(text(), new SecureRandom());
        }
        return scram;
    }
}
