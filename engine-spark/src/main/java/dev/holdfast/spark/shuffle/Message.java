package dev.holdfast.spark.shuffle;

import java.nio.ByteBuffer;

/**
 * Bytes from one chunk or task to another.
 *
 * @param sender the address of the chunk that has sent it, or that of a share
 */
@SuppressWarnings("ArrayRecordComponent") // Messages are never compared.
public record Message(long sender, int topic, byte[] body) {
    static Message of(byte[][] parts) {
        ByteBuffer head = ByteBuffer.wrap(parts[0]);
        return new Message(head.getLong(), head.getInt(), parts[1]);
    }

    byte[][] parts() {
        return new byte[][] {
            ByteBuffer.allocate(Long.BYTES + Integer.BYTES).putLong(sender).putInt(topic).array(),
            body
        };
    }
}
