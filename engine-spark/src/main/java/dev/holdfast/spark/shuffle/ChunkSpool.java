package dev.holdfast.spark.shuffle;

import dev.holdfast.core.file.FileErrors;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * Holds the chunks that a task makes while it reads, until Spark takes them. A split may be of any
 * size, so all but the first go to a temporary file, which ends with the task.
 */
public final class ChunkSpool {
    private static final long HELD_BYTES = 48 << 20;

    private final Deque<byte[][]> held = new ArrayDeque<>();
    private long heldBytes;
    private @Nullable FileChannel file;
    private long spilled;

    public void add(byte[]... chunk) {
        if (heldBytes < HELD_BYTES) {
            held.add(chunk);
            heldBytes += size(chunk);
            return;
        }
        try {
            DataOutputStream out =
                    new DataOutputStream(
                            new BufferedOutputStream(Channels.newOutputStream(file())));
            out.writeInt(chunk.length);
            for (byte[] part : chunk) {
                out.writeInt(part.length);
                out.write(part);
            }
            out.flush();
            spilled++;
        } catch (IOException e) {
            throw failed(e);
        }
    }

    /** Gives up the chunks, in order. */
    public Iterator<byte[][]> drain() {
        return new Iterator<>() {
            private @Nullable DataInputStream in;

            @Override
            public boolean hasNext() {
                return !held.isEmpty() || spilled > 0;
            }

            @Override
            public byte[][] next() {
                if (!held.isEmpty() || spilled == 0) {
                    return held.remove();
                }
                try {
                    if (in == null) {
                        in =
                                new DataInputStream(
                                        new BufferedInputStream(
                                                Channels.newInputStream(file().position(0))));
                    }
                    spilled--;
                    byte[][] chunk = new byte[in.readInt()][];
                    for (int part = 0; part < chunk.length; part++) {
                        chunk[part] = new byte[in.readInt()];
                        in.readFully(chunk[part]);
                    }
                    return chunk;
                } catch (IOException e) {
                    throw failed(e);
                }
            }
        };
    }

    static long size(byte[][] chunk) {
        return Arrays.stream(chunk).mapToLong(part -> part.length).sum();
    }

    private FileChannel file() throws IOException {
        if (file == null) {
            FileChannel opened =
                    FileChannel.open(
                            Files.createTempFile("holdfast", ".chunks"),
                            StandardOpenOption.READ,
                            StandardOpenOption.WRITE,
                            StandardOpenOption.DELETE_ON_CLOSE);
            file = opened;
            TaskCompletionListener closer = task -> close(opened);
            TaskContext.get().addTaskCompletionListener(closer);
        }
        return file;
    }

    private static void close(FileChannel channel) {
        try {
            channel.close();
        } catch (IOException e) {
            throw failed(e);
        }
    }

    private static TaskFailure failed(IOException cause) {
        return new TaskFailure(
                FileErrors.failed("keep rows in", System.getProperty("java.io.tmpdir"), cause));
    }
}
