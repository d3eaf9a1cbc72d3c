package dev.holdfast.core.store;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.Directory;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.file.FormatVersion;
import dev.holdfast.core.page.CheckpointReader;
import dev.holdfast.core.page.DataFile;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.page.Root;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.TransactionManager;
import dev.holdfast.core.vector.VectorPool;
import dev.holdfast.core.wal.Log;
import dev.holdfast.core.wal.LogRecovery;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An open database, in memory or on disk. It is closed only after all work on it has ended. */
public final class Store implements AutoCloseable {
    private final PageCache cache;
    private final Structures structures;
    private final Health health;
    private final TransactionManager transactions;
    private final @Nullable Journal journal;

    private Store(
            PageCache cache, Structures structures, Health health, @Nullable Journal journal) {
        this.cache = cache;
        this.structures = structures;
        this.health = health;
        this.journal = journal;
        this.transactions =
                new TransactionManager(health::fail, health::requireHealthy, journal != null);
        cache.reportFailuresTo(health::fail);
    }

    public static Store inMemory(long memoryBudget) {
        PageCache cache = new PageCache(null, memoryBudget);
        return new Store(
                cache,
                new Structures(cache, new VectorPool(cache), HashSeeds.next()),
                new Health(),
                null);
    }

    /**
     * Opens the database in a directory, recovering it if need be, or creates one if it is empty.
     */
    public static Store open(Directory directory, long memoryBudget) {
        try {
            DatabaseFiles files = DatabaseFiles.lock(directory);
            PageCache cache = new PageCache(new DataFile(files.data), memoryBudget);
            VectorPool vectors = new VectorPool(cache);
            try {
                return recover(files, cache, vectors);
            } catch (IOException | RuntimeException | Error e) {
                vectors.close();
                cache.close();
                files.close();
                throw e;
            }
        } catch (IOException e) {
            throw FileErrors.failed("open the database in", directory.location(), e);
        }
    }

    private static Store recover(DatabaseFiles files, PageCache cache, VectorPool vectors)
            throws IOException {
        Root root = files.root(cache);
        Structures structures = new Structures(cache, vectors, root.seed());
        cache.ignoringBudget(() -> structures.restore(new CheckpointReader(cache, root)));
        Health health = new Health();
        Replay replay = new Replay(structures);
        Log log =
                LogRecovery.recover(
                        files.directory,
                        root.generation(),
                        root.seed(),
                        frame -> cache.ignoringBudget(() -> replay.frame(frame)),
                        health::fail);
        return new Store(
                cache,
                structures,
                health,
                new Journal(files, cache, structures, root, log, health));
    }

    public Structures structures() {
        return structures;
    }

    public TransactionManager transactions() {
        return transactions;
    }

    public PageCache cache() {
        return cache;
    }

    public VectorPool vectors() {
        return structures.vectors;
    }

    /** The {@link FormatVersion} of the files. A store in memory has the newest. */
    public int formatVersion() {
        return journal == null ? FormatVersion.NEWEST : journal.formatVersion();
    }

    /** Throws if an earlier failure has made the store read-only. */
    public void requireWritable() {
        health.requireHealthy();
    }

    /**
     * Makes a transaction durable and then visible. If that fails, it is rolled back.
     *
     * @param synchronous whether to wait for the disk
     * @param atomically runs as the commit becomes visible
     */
    public void commit(Transaction transaction, boolean synchronous, Runnable atomically) {
        if (!(transaction.changes().isEmpty() && transaction.usedCounters().isEmpty())) {
            try {
                health.requireHealthy();
                if (journal != null) {
                    journal.commit(transaction, synchronous);
                }
            } catch (RuntimeException | Error e) {
                throw failCommit(transaction, e);
            }
        }
        try {
            transactions.publish(transaction, atomically);
        } catch (RuntimeException | Error e) {
            throw failCommit(transaction, e);
        }
    }

    /**
     * Ends a commit that failed. If the disk may have it, memory and disk now differ, and a later
     * commit that built on memory would be replayed on top of something else.
     */
    private SqlException failCommit(Transaction transaction, Throwable failure) {
        boolean inDoubt = transaction.isLogged() || transaction.isCommitted();
        if (inDoubt) {
            health.fail(failure);
        }
        if (!transaction.isCommitted()) {
            rollback(transaction);
        }
        if (inDoubt) {
            SqlException error =
                    failure instanceof SqlException known
                            ? known
                            : SqlState.IO_ERROR
                                    .error("could not complete the commit: " + failure)
                                    .because(failure);
            return error.withDetail("The transaction is either wholly committed or wholly absent.")
                    .withHint("Close the database and open it again to see which.");
        }
        if (failure instanceof Error error) {
            throw error;
        }
        throw (RuntimeException) failure;
    }

    public void rollback(Transaction transaction) {
        if (journal != null && !transaction.usedCounters().isEmpty()) {
            journal.noteChange();
        }
        transactions.abort(transaction);
    }

    public void checkpoint() {
        transactions.awaitRetirement();
        if (journal != null) {
            journal.checkpoint(null);
        }
    }

    /** Gives the free space of the data file back to the file system. */
    public void shrink(Interrupts interrupts) {
        transactions.awaitRetirement();
        if (journal != null) {
            journal.shrink(interrupts);
        }
    }

    /** Reads every checksum of the data file, and reports those that fail. */
    public void verifyFile(Interrupts interrupts, Consumer<SqlException> problems) {
        if (journal != null) {
            journal.verify(interrupts, problems);
        }
    }

    /** Copies the commits so far to an empty directory, while work goes on. */
    public void backup(Supplier<Directory> target, Interrupts interrupts) {
        if (journal == null) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a backup of an in-memory database is not supported");
        }
        Backup.write(journal, target.get(), interrupts);
    }

    @Override
    public void close() {
        transactions.awaitRetirement();
        try (PageCache closedLast = cache;
                VectorPool closedFirst = structures.vectors) {
            if (journal != null) {
                journal.close();
            }
        }
    }
}
