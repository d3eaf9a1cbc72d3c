package dev.holdfast.core.wal;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.Directory;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.file.FileHeader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Reads the log files that follow a checkpoint, and leaves the last ready for more frames. */
public final class LogRecovery {
    private LogRecovery() {}

    /**
     * Replays every frame from {@code generation} on, and then cuts off a torn tail.
     *
     * @param onFailure is told of a later failure after which nothing more may be written
     */
    public static Log recover(
            Directory directory,
            long generation,
            long salt,
            Consumer<byte[]> replay,
            Consumer<SqlException> onFailure)
            throws IOException {
        List<LogFile> files = new ArrayList<>();
        try {
            open(directory, generation, salt, files);
            long replayed = 0;
            for (LogFile file : files.subList(0, files.size() - 1)) {
                long end = file.read(replay).end();
                if (end < file.file.size()) {
                    throw FileErrors.damaged("log frame", file.file, end);
                }
                replayed += end - FileHeader.BYTES;
            }
            LogFile last = files.get(files.size() - 1);
            LogFile.Tail tail = last.read(replay);
            last.repairTail(tail);
            replayed += tail.end() - FileHeader.BYTES;
            return new Log(
                    directory,
                    salt,
                    files.remove(files.size() - 1),
                    tail.end(),
                    replayed,
                    onFailure);
        } finally {
            for (LogFile file : files) {
                file.file.close();
            }
        }
    }

    private static void open(Directory directory, long first, long salt, List<LogFile> files)
            throws IOException {
        List<String> names = directory.list();
        long last =
                Math.max(first, names.stream().mapToLong(LogFile::generationOf).max().orElse(0));
        for (long next = first; next <= last; next++) {
            if (!names.contains(LogFile.name(next))) {
                throw SqlState.DATA_CORRUPTED
                        .error(
                                "the log file \""
                                        + LogFile.name(next)
                                        + "\" is missing from \""
                                        + directory.location()
                                        + "\"")
                        .withHint("Restore the database from a backup.");
            }
            files.add(new LogFile(directory, next, salt));
        }
        // A checkpoint makes its file before the old one ends, so an empty last one may be torn.
        while (files.size() > 1 && files.get(files.size() - 1).file.size() <= FileHeader.BYTES) {
            files.remove(files.size() - 1).file.close();
        }
    }
}
