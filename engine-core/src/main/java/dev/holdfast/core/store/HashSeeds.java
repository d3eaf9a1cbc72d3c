package dev.holdfast.core.store;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.SecureRandom;

/** Seeds that nobody can foresee, so that nobody can choose keys whose hashes collide. */
final class HashSeeds {
    private HashSeeds() {}

    /** SecureRandom reads the same device, but first loads the JDK's security providers. */
    static long next() {
        if (File.separatorChar == '/') {
            try (InputStream device = new FileInputStream("/dev/urandom")) {
                byte[] bytes = new byte[Long.BYTES];
                if (device.readNBytes(bytes, 0, bytes.length) == bytes.length) {
                    return ByteBuffer.wrap(bytes).getLong();
                }
            } catch (IOException absent) {
                // The JDK has other sources.
            }
        }
        return new SecureRandom().nextLong();
    }
}
