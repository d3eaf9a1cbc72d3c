package dev.holdfast.sql.report;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.file.OpenDataFiles;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** A text file that takes the place of an older one only when it is whole. */
public final class ReplacingFile implements AutoCloseable {
    private final Path target;
    private final Path written;
    private final FileChannel channel;
    private final Writer out;

    /** Fails at once if the file cannot be written. */
    public ReplacingFile(Path target) {
        OpenDataFiles.requireSafeToWrite(target);
        this.target = target;
        boolean replaceable =
                !Files.exists(target, LinkOption.NOFOLLOW_LINKS)
                        || Files.isRegularFile(target, LinkOption.NOFOLLOW_LINKS);
        this.written =
                replaceable
                        ? target.resolveSibling(
                                "." + target.getFileName() + "." + ProcessHandle.current().pid())
                        : target;
        try {
            this.channel =
                    FileChannel.open(
                            written,
                            StandardOpenOption.WRITE,
                            replaceable
                                    ? StandardOpenOption.CREATE_NEW
                                    : StandardOpenOption.TRUNCATE_EXISTING);
        } catch (IOException e) {
            throw failed(e);
        }
        this.out =
                new BufferedWriter(
                        new OutputStreamWriter(
                                Channels.newOutputStream(channel), StandardCharsets.UTF_8),
                        1 << 16);
    }

    public Writer writer() {
        return out;
    }

    public void publish() {
        OpenDataFiles.requireSafeToWrite(target);
        try {
            out.flush();
            if (!written.equals(target)) {
                channel.force(true);
                channel.close();
                Files.move(written, target, StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (IOException e) {
            throw failed(e);
        }
    }

    @Override
    public void close() throws IOException {
        channel.close();
        if (!written.equals(target)) {
            Files.deleteIfExists(written);
        }
    }

    public SqlException failed(IOException cause) {
        return FileErrors.failed("write", target.toString(), cause);
    }
}
