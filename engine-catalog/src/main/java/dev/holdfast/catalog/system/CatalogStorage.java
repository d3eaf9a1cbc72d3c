package dev.holdfast.catalog.system;

import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FormatVersion;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.store.Counter;
import dev.holdfast.core.store.Store;
import dev.holdfast.core.table.StoredColumn;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.table.TableScan;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** Writes definitions to the system tables, and loads them when a database opens. */
public final class CatalogStorage {
    private static final int OID_COUNTER = 1;

    /**
     * It counts nothing. A database has it if its indexes on CHAR columns are known to be sound.
     */
    private static final int CHAR_KEYS_MARKER = 2;

    static final int FIRST_OID = 16_384;
    private static final int SCAN_ROWS = 1024;

    private final Store store;

    /**
     * By the OID of a definition, the ids of its rows in each system table. An entry is as the
     * transaction that has the definition's lock sees it, and a rollback restores it.
     */
    private final Map<Integer, RoaringBitmap> definitionRows = new ConcurrentHashMap<>();

    private final Map<Integer, RoaringBitmap> constraintRows = new ConcurrentHashMap<>();

    public CatalogStorage(Store store) {
        this.store = store;
    }

    /** Reads the catalog, and first creates its tables if the store is new. */
    public Catalog load(FunctionRegistry functions) {
        Transaction transaction = store.transactions().begin(new Interrupts());
        if (store.structures().isEmpty()) {
            store.structures().createCounter(transaction, OID_COUNTER, FIRST_OID);
            noteCharKeysSound(transaction);
            for (TableDef system : SystemTables.ALL) {
                Table table = store.structures().createTable(transaction, system.storeId());
                for (ColumnDef column : system.columns()) {
                    StoredColumn stored = new StoredColumn(column.id(), column.type(), null);
                    store.structures().addColumn(transaction, table, stored);
                }
            }
            Catalog empty = new Catalog(List.of(), functions);
            write(transaction, SchemaDef.PUBLIC.oid(), SchemaDef.PUBLIC, empty);
        }
        DefinitionCodec codec = new DefinitionCodec(functions);
        Map<Integer, List<ConstraintDef>> constraints = new HashMap<>();
        forEachRow(
                transaction,
                SystemTables.CONSTRAINT,
                "conrelid",
                true,
                (row, owner, definition) -> {
                    note(constraintRows, owner, row);
                    constraints
                            .computeIfAbsent(owner, oid -> new ArrayList<>())
                            .add(codec.decodeConstraint(definition));
                });
        forEachRow(
                transaction,
                SystemTables.CONSTRAINT,
                "contypid",
                false,
                (row, owner, unread) -> note(constraintRows, owner, row));
        List<Definition> definitions = new ArrayList<>(SystemTables.ALL);

        forEachRow(
                transaction,
                SystemTables.DEFINITION,
                "oid",
                true,
                (row, oid, bytes) -> {
                    note(definitionRows, oid, row);
                    Definition definition = codec.decode(bytes);
                    List<ConstraintDef> own =
                            Stream.concat(
                                            constraints.getOrDefault(oid, List.of()).stream(),
                                            definition instanceof TableDef carrier
                                                    ? carrier.constraints().stream()
                                                    : Stream.empty())
                                    .sorted(Comparator.comparingInt(ConstraintDef::oid))
                                    .toList();
                    definitions.add(
                            definition instanceof TableDef table
                                    ? table.withConstraints(own)
                                    : definition);
                });
        store.commit(transaction, true, () -> {});
        return new Catalog(definitions, functions, new SystemViews.Lookup());
    }

    public boolean areCharKeysSound() {
        return store.structures().hasCounter(CHAR_KEYS_MARKER);
    }

    public void noteCharKeysSound(Transaction transaction) {
        store.structures().createCounter(transaction, CHAR_KEYS_MARKER, 0);
    }

    /** A number that no definition or stored structure has had. */
    public int nextOid(Transaction transaction) {
        Counter counter = store.structures().counter(OID_COUNTER);
        synchronized (counter) {
            if (counter.value() == Integer.MAX_VALUE) {
                throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                        "the database has used up its object identifiers");
            }
            counter.set(transaction, counter.value() + 1, false);
            return (int) counter.value() - 1;
        }
    }

    /** Replaces the rows of one definition, which no other transaction may be changing. */
    public void write(
            Transaction transaction, int oid, @Nullable Definition definition, Catalog catalog) {
        List<Map<String, Object>> definitions = new ArrayList<>();
        if (definition != null) {
            if (store.formatVersion() == FormatVersion.FIRST
                    && !DefinitionCodec.fitsFormat1(definition)) {
                transaction.requireNewestFormat();
            }
            definitions.add(SystemTables.definitionRow(definition));
        }
        List<Map<String, Object>> constraints = new ArrayList<>();
        if (definition instanceof TableDef table) {
            for (ConstraintDef constraint : table.declared().constraints()) {
                constraints.add(SystemTables.constraintRow(catalog, table, constraint));
            }
        } else if (definition instanceof DomainDef domain) {
            for (ConstraintDef constraint : domain.constraints()) {
                constraints.add(SystemTables.constraintRow(catalog, domain, constraint));
            }
        }
        replace(transaction, SystemTables.DEFINITION, definitionRows, oid, definitions);
        replace(transaction, SystemTables.CONSTRAINT, constraintRows, oid, constraints);
    }

    private RoaringBitmap insert(
            Transaction transaction, TableDef system, List<Map<String, Object>> rows) {
        Table table = store.structures().table(system.storeId());
        try (Arena arena = store.vectors().arena()) {
            Batch batch = table.newBatch(column -> true, arena).resize(rows.size());
            for (int column = 0; column < system.width(); column++) {
                for (int row = 0; row < rows.size(); row++) {
                    batch.column(column)
                            .reserve(rows.size())
                            .set(row, rows.get(row).get(system.columns().get(column).name()));
                }
            }
            int[] ids = new int[rows.size()];
            table.writer().insert(transaction, batch, ids);
            return RoaringBitmap.bitmapOf(ids);
        }
    }

    private void replace(
            Transaction transaction,
            TableDef system,
            Map<Integer, RoaringBitmap> rowsByOid,
            int oid,
            List<Map<String, Object>> rows) {
        RoaringBitmap old = rowsByOid.get(oid);
        transaction.record(Change.undoneBy(() -> rowsByOid.compute(oid, (key, current) -> old)));
        if (old != null) {
            store.structures()
                    .table(system.storeId())
                    .writer()
                    .delete(
                            Snapshot.latest(transaction),
                            old.toArray(),
                            old.getCardinality(),
                            null);
            rowsByOid.remove(oid);
        }
        if (!rows.isEmpty()) {
            rowsByOid.put(oid, insert(transaction, system, rows));
        }
    }

    /** A constraint has 0 in the owner column that does not apply to it. */
    private static void note(Map<Integer, RoaringBitmap> rowsByOid, int owner, int row) {
        if (owner != 0) {
            rowsByOid.computeIfAbsent(owner, oid -> new RoaringBitmap()).add(row);
        }
    }

    private interface RowConsumer {
        void accept(int row, int owner, byte[] definition);
    }

    private void forEachRow(
            Transaction transaction,
            TableDef system,
            String ownerColumn,
            boolean withDefinition,
            RowConsumer consumer) {
        Table table = store.structures().table(system.storeId());
        int owner = system.column(ownerColumn).id();
        int definition = system.column("definition").id();
        byte[] unread = {};
        int[] rows = new int[SCAN_ROWS];
        // The latch keeps rows that others delete meanwhile from being purged before they are read.
        try (Arena arena = store.vectors().arena();
                Latch held = table.latch().hold()) {
            Batch batch =
                    table.newBatch(
                            column -> column == owner || (withDefinition && column == definition),
                            arena);
            TableScan scan = new TableScan(table, Snapshot.latest(transaction), List.of());
            for (int count = scan.next(rows); count > 0; count = scan.next(rows)) {
                table.read(null, rows, count, batch);
                for (int i = 0; i < count; i++) {
                    consumer.accept(
                            rows[i],
                            batch.column(owner).getInt(i),
                            withDefinition
                                    ? (byte[])
                                            Objects.requireNonNull(batch.column(definition).get(i))
                                    : unread);
                }
            }
        }
    }
}
