package dev.holdfast.spark.shuffle;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import org.roaringbitmap.RoaringBitmap;

/** Turns the values that go between a check's own driver and tasks into bytes, and back. */
public final class Bytes {
    private Bytes() {}

    public static byte[] of(Serializable value) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    public static <T> T object(byte[] bytes, Class<T> type) {
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
            return type.cast(in.readObject());
        } catch (IOException | ClassNotFoundException e) {
            throw new IllegalStateException(
                    "the driver and a task have different versions of Holdfast", e);
        }
    }

    public static byte[] ofLines(RoaringBitmap lines) {
        lines.runOptimize();
        ByteBuffer bytes = ByteBuffer.allocate(lines.serializedSizeInBytes());
        lines.serialize(bytes);
        return bytes.array();
    }

    public static RoaringBitmap lines(byte[] bytes) {
        RoaringBitmap lines = new RoaringBitmap();
        try {
            lines.deserialize(ByteBuffer.wrap(bytes));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return lines;
    }
}
