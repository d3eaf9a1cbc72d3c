package dev.holdfast.core.store;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.Directory;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.page.PinnedCheckpoint;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.wal.Log;
import java.io.IOException;

/** Writes a checkpoint to an empty directory, as a database of its own. */
final class Backup {
    private Backup() {}

    static void write(Journal journal, Directory target, Interrupts interrupts) {
        try {
            if (!DatabaseFiles.isEmpty(target.list())) {
                throw notEmpty(target);
            }
            try (PinnedCheckpoint checkpoint = journal.pinCheckpoint();
                    DatabaseFiles files = DatabaseFiles.claim(target)) {
                // Someone may have made a database there while the checkpoint was taken.
                if (files.data.size() > 0) {
                    throw notEmpty(target);
                }
                try {
                    files.initialize(
                            journal.formatVersion(),
                            checkpoint.seed(),
                            () ->
                                    checkpoint.copyTo(
                                            files.data,
                                            DatabaseFiles.FIRST_GENERATION,
                                            interrupts::check));
                } catch (IOException | RuntimeException | Error e) {
                    discard(target, e);
                    throw e;
                }
            }
        } catch (IOException e) {
            throw FileErrors.failed("write a backup to", target.location(), e);
        }
    }

    private static void discard(Directory target, Throwable failure) {
        try {
            Log.deleteBefore(target, DatabaseFiles.FIRST_GENERATION + 1);
            target.delete(DatabaseFiles.DATA);
        } catch (IOException e) {
            failure.addSuppressed(e);
        }
    }

    private static SqlException notEmpty(Directory target) {
        return SqlState.DUPLICATE_FILE
                .error(
                        "cannot write a backup to \""
                                + target.location()
                                + "\": the directory is not empty")
                .withHint("Name an empty directory, or one that does not exist yet.");
    }
}
