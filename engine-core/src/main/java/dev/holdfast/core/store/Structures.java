package dev.holdfast.core.store;

import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.page.CheckpointReader;
import dev.holdfast.core.page.CheckpointWriter;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.table.Lifetime;
import dev.holdfast.core.table.StoredColumn;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.table.TableCheckpoint;
import dev.holdfast.core.table.TableCopy;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.TransactionManager;
import dev.holdfast.core.vector.VectorPool;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * The tables and counters of a store, by id. Creating and dropping them is transactional, and what
 * is dropped stays readable until no snapshot can need it. Callers keep others off with locks.
 */
public final class Structures {
    private static final int BYTES_PER_INDEXED_ROW = 64;

    /** The cost of a change that only a checkpoint can make durable. */
    private static final long BEYOND_ANY_FRAME = 1L << 40;

    final Map<Integer, Table> tables = new ConcurrentHashMap<>();
    final Map<Integer, Counter> counters = new ConcurrentHashMap<>();
    final Set<Counter> unloggedCounters = ConcurrentHashMap.newKeySet();
    final UnrecoveredTables unrecovered = new UnrecoveredTables();
    final VectorPool vectors;
    final long seed;
    private final PageCache cache;

    Structures(PageCache cache, VectorPool vectors, long seed) {
        this.cache = cache;
        this.vectors = vectors;
        this.seed = seed;
    }

    public boolean isEmpty() {
        return tables.isEmpty();
    }

    public Table table(int id) {
        Table table = anyTable(id);
        unrecovered.requireAbsent(table);
        return table;
    }

    public boolean hasCounter(int id) {
        return counters.containsKey(id);
    }

    public Counter counter(int id) {
        return Objects.requireNonNull(counters.get(id), "no such counter");
    }

    public Table createTable(Transaction transaction, int id) {
        return createTable(transaction, id, 0);
    }

    private Table createTable(Transaction transaction, int id, long bytes) {
        Table table = newTable(id);
        Runnable remove = () -> removeTable(id);
        created(transaction, table.lifetime(), LogOp.CREATE_TABLE, id, out -> {}, bytes, remove);
        tables.put(id, table);
        return table;
    }

    /**
     * Drops a table that is at rest, for a packed copy. The transaction has done nothing else to
     * it.
     */
    public void replaceByCopy(
            Transaction transaction, Table table, int copyId, TransactionManager transactions) {
        Table copy = createTable(transaction, copyId, BEYOND_ANY_FRAME);
        TableCopy.fill(copy, table, seed, transaction, transactions);
        dropTable(transaction, table.id());
    }

    public void dropTable(Transaction transaction, int id) {
        dropped(
                transaction,
                anyTable(id).lifetime(),
                LogOp.DROP_TABLE,
                id,
                out -> {},
                () -> removeTable(id));
    }

    public void addColumn(Transaction transaction, Table table, StoredColumn column) {
        addColumn(transaction, table, column, 0);
    }

    /**
     * Adds a column for {@link TableWriter#fill}. No frame has those values, so the commit is a
     * checkpoint.
     */
    public void addColumnToFill(Transaction transaction, Table table, StoredColumn column) {
        addColumn(transaction, table, column, BEYOND_ANY_FRAME);
    }

    private static void addColumn(
            Transaction transaction, Table table, StoredColumn column, long bytes) {
        created(
                transaction,
                column.lifetime(),
                LogOp.ADD_COLUMN,
                table.id(),
                column::writeTo,
                bytes,
                () -> table.remove(column));
        table.add(column);
    }

    /**
     * Makes the columns and indexes that {@code builder} has added to a table part of another
     * transaction's commit. If that fails, they stay until the builder is aborted.
     */
    public void handOver(Table table, Transaction builder, Transaction committer) {
        for (Change change : builder.changes()) {
            StructureChange made = (StructureChange) change;
            committer.record(
                    new StructureChange(
                            made.op(),
                            made.id(),
                            made.details(),
                            made.bytes(),
                            () -> {},
                            made.onRetire()));
        }
        table.columns().forEach(column -> column.lifetime().handOver(builder, committer));
        table.indexes().forEach(index -> index.lifetime().handOver(builder, committer));
    }

    /** The indexes on the column must have been dropped. */
    public void dropColumn(Transaction transaction, Table table, StoredColumn column) {
        dropped(
                transaction,
                column.lifetime(),
                LogOp.DROP_COLUMN,
                table.id(),
                out -> out.writeInt(column.id()),
                () -> table.remove(column));
    }

    /**
     * Writers maintain the index from now on. {@link Index#build} must finish before the commit.
     */
    public Index createIndex(Transaction transaction, Table table, int id, IndexKey key) {
        Consumer<ByteWriter> details =
                out -> {
                    out.writeInt(id);
                    key.writeTo(out);
                };
        // Under the latch, so that no checkpoint finds the index before it has a creator.
        try (Latch held = table.latch().hold()) {
            Index index = table.addIndex(id, key, seed);
            created(
                    transaction,
                    index.lifetime(),
                    LogOp.CREATE_INDEX,
                    table.id(),
                    details,
                    table.estimatedRows() * BYTES_PER_INDEXED_ROW,
                    () -> table.remove(index));
            return index;
        }
    }

    public void dropIndex(Transaction transaction, Index index) {
        dropped(
                transaction,
                index.lifetime(),
                LogOp.DROP_INDEX,
                index.table().id(),
                out -> out.writeInt(index.id()),
                () -> index.table().remove(index));
    }

    public Counter createCounter(Transaction transaction, int id, long first) {
        Counter counter = newCounter(id);
        created(
                transaction,
                counter.lifetime(),
                LogOp.CREATE_COUNTER,
                id,
                out -> {},
                0,
                () -> removeCounter(id));
        counter.set(transaction, first, false);
        counters.put(id, counter);
        return counter;
    }

    public void dropCounter(Transaction transaction, Counter counter) {
        dropped(
                transaction,
                counter.lifetime(),
                LogOp.DROP_COUNTER,
                counter.id(),
                out -> {},
                () -> removeCounter(counter.id()));
    }

    /** No transaction may become logged meanwhile. */
    void save(CheckpointWriter checkpoint) {
        List<Table> durableTables =
                tables.values().stream().filter(table -> table.lifetime().isDurable()).toList();
        checkpoint.out().writeInt(durableTables.size());
        for (Table table : durableTables) {
            checkpoint.out().writeInt(table.id());
            TableCheckpoint.save(table, checkpoint);
        }
        List<Counter> durableCounters =
                counters.values().stream()
                        .filter(counter -> counter.lifetime().isDurable())
                        .toList();
        checkpoint.out().writeInt(durableCounters.size());
        for (Counter counter : durableCounters) {
            checkpoint.out().writeInt(counter.id());
            counter.writeTo(checkpoint.out());
        }
    }

    /** Describes a store with no tables and no counters. */
    static void saveNone(CheckpointWriter checkpoint) {
        checkpoint.out().writeInt(0);
        checkpoint.out().writeInt(0);
    }

    void restore(CheckpointReader checkpoint) {
        for (int count = checkpoint.in().readInt(); count > 0; count--) {
            Table table = newTable(checkpoint.in().readInt());
            tables.put(table.id(), table);
            TableCheckpoint.restore(
                    table, checkpoint, seed, step -> unrecovered.attempt(table, step));
        }
        for (int count = checkpoint.in().readInt(); count > 0; count--) {
            counters.computeIfAbsent(checkpoint.in().readInt(), this::newCounter)
                    .readFrom(checkpoint.in());
        }
    }

    Table newTable(int id) {
        return new Table(id, cache, vectors);
    }

    Counter newCounter(int id) {
        return new Counter(id, unloggedCounters);
    }

    void removeCounter(int id) {
        Counter counter = counters.remove(id);
        if (counter != null) {
            unloggedCounters.remove(counter);
        }
    }

    /** The table, even if it is not recovered. */
    Table anyTable(int id) {
        return Objects.requireNonNull(tables.get(id), "no such table");
    }

    void removeTable(int id) {
        unrecovered.forget(anyTable(id));
        Objects.requireNonNull(tables.remove(id)).free();
    }

    private static void created(
            Transaction transaction,
            Lifetime lifetime,
            LogOp op,
            int id,
            Consumer<ByteWriter> details,
            long bytes,
            Runnable remove) {
        lifetime.createdBy(transaction);
        transaction.record(
                new StructureChange(
                        op, id, details, bytes, remove, () -> lifetime.createdBy(null)));
    }

    private static void dropped(
            Transaction transaction,
            Lifetime lifetime,
            LogOp op,
            int id,
            Consumer<ByteWriter> details,
            Runnable remove) {
        lifetime.droppedBy(transaction);
        transaction.record(
                new StructureChange(op, id, details, 0, () -> lifetime.droppedBy(null), remove));
    }
}
