package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.store.Structures;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.table.StoredColumn;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.TransactionManager;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.roaringbitmap.RoaringBitmap;

/**
 * Adds constraints and indexes to a table while others read and write it.
 *
 * <p>The new rules are published in memory, as not yet valid, so that every statement which starts
 * from then on obeys them. Once the transactions that wrote without knowing of them have ended, a
 * snapshot has every row that was not checked. Only the statement's one commit is durable, so a
 * crash leaves the old schema, and a rollback withdraws what was published.
 *
 * <p>Hidden columns go through the same steps first: they are published, writers that do not
 * compute them are waited out, and a snapshot's rows are filled.
 */
final class OnlineChange {
    private final DdlContext context;
    private final Transaction transaction;
    private final TransactionManager transactions;
    private final Structures structures;
    private final Table stored;
    private final TableDef old;
    private final TableDef table;
    private final HiddenColumnBackfill hidden;
    private final List<Index> indexes = new ArrayList<>();

    /** Owns the new columns and indexes until they are known to stay. It never commits. */
    private final Transaction provisionalOwner;

    private boolean announced;

    /** The caller has reserved the table and the parents of its new foreign keys. */
    OnlineChange(DdlContext context, TableDef old, TableDef table) {
        this.context = context;
        this.transaction = context.transaction();
        this.transactions = context.store().transactions();
        this.structures = context.store().structures();
        this.stored = context.tables().storedForWriting(table);
        this.hidden = new HiddenColumnBackfill(old, table);
        this.old = old;
        this.table = table;
        this.provisionalOwner = transactions.begin(transaction.interrupts());
    }

    /** The parents of the foreign keys that {@code table} adds or validates. */
    static List<Integer> parents(TableDef old, TableDef table) {
        return table.constraints().stream()
                .filter(constraint -> !old.constraints().contains(constraint))
                .map(ConstraintDef::rule)
                .filter(Rule.ForeignKey.class::isInstance)
                .map(rule -> ((Rule.ForeignKey) rule).parentOid())
                .toList();
    }

    void run(Consumer<ViolatingRows> onViolation) {
        begin();
        if (!hidden.columns().isEmpty()) {
            announce(old.withColumns(table.storedColumns()));
            transaction.awaitSharers(table.oid());
            if (!hidden.fill(StoredRows.now(context, table), onViolation)) {
                return;
            }
        }
        createIndexes();
        // A parent's writers look for children in an index, so that must be whole before they know
        // of the key.
        announceRules(false);
        // This also ends every update in place of a column that is now indexed.
        transaction.awaitSharers(table.oid());
        StoredRows early = StoredRows.now(context, table);
        Map<Integer, RoaringBitmap> suspects = build(early);
        List<Integer> parents = parents(old, table);
        if (!parents.isEmpty()) {
            announceRules(true);
        }
        // Those who wrote during the build were checked against only part of an index.
        transaction.awaitSharers(table.oid());
        parents.forEach(transaction::awaitSharers);
        validate(suspects, early, StoredRows.now(context, table), onViolation);
        structures.handOver(stored, provisionalOwner, transaction);
    }

    /**
     * Finds the violations in one snapshot, and tells no writer of the rules. The caller rolls
     * back.
     */
    void dryRun(Consumer<ViolatingRows> onViolation) {
        begin();
        Map<Integer, IndexKey> keys = newKeys();
        if (hidden.columns().isEmpty()) {
            createIndexes();
        } else {
            // These stay empty. They only end the updates in place of the keys' other columns.
            keys.values().forEach(key -> createIndex(context.nextOid(), key));
        }
        if (!keys.isEmpty()) {
            transaction.awaitSharers(table.oid());
        }
        StoredRows rows = StoredRows.now(context, table);
        if (!hidden.columns().isEmpty()) {
            if (!hidden.fill(rows, onViolation)) {
                return;
            }
            createIndexes();
        }
        validate(build(rows), rows, rows, onViolation);
    }

    private void begin() {
        context.define(table.oid(), table);
        transaction.record(step(this::withdraw, () -> {}));
        for (ColumnDef column : hidden.columns()) {
            structures.addColumnToFill(
                    provisionalOwner, stored, new StoredColumn(column.id(), column.type(), null));
        }
    }

    private Map<Integer, IndexKey> newKeys() {
        Map<Integer, IndexKey> keys = table.storedIndexes();
        keys.keySet().removeAll(old.storedIndexes().keySet());
        return keys;
    }

    private void createIndexes() {
        newKeys().forEach((id, key) -> indexes.add(createIndex(id, key)));
    }

    private Index createIndex(int id, IndexKey key) {
        Index index = structures.createIndex(provisionalOwner, stored, id, key);
        index.serveFrom(Long.MAX_VALUE);
        return index;
    }

    /** Returns, for each index, the rows of {@code early} whose keys may be duplicates. */
    private Map<Integer, RoaringBitmap> build(StoredRows early) {
        // Writers that did not know of a key put their rows in its index without looking.
        RoaringBitmap unchecked =
                indexes.stream().allMatch(index -> index.key().repeats())
                        ? new RoaringBitmap()
                        : RoaringBitmap.andNot(
                                early.ids(),
                                new StoredRows(context, table, context.tables().snapshot()).ids());
        Map<Integer, RoaringBitmap> suspects = new HashMap<>();
        for (Index index : indexes) {
            suspects.put(
                    index.id(), RoaringBitmap.or(index.build(transaction.interrupts()), unchecked));
            index.serveFrom(transaction.newestCommit());
        }
        return suspects;
    }

    private void validate(
            Map<Integer, RoaringBitmap> suspects,
            StoredRows early,
            StoredRows present,
            Consumer<ViolatingRows> onViolation) {
        Validation validation = new Validation(present, onViolation);
        validation.checkKeys(suspects, early);
        validation.checkRulesNewSince(old);
    }

    private void announceRules(boolean withForeignKeys) {
        List<ConstraintDef> constraints = new ArrayList<>(old.constraints());
        for (ConstraintDef constraint : table.constraints()) {
            if (old.findConstraint(constraint.name()) != null) {
                continue;
            }
            if (!(constraint.rule() instanceof Rule.ForeignKey key)) {
                constraints.add(constraint.withValidated(false));
            } else if (withForeignKeys) {
                // A key that may yet be withdrawn can refuse a delete, but must not cascade one.
                constraints.add(constraint.withValidated(false).withRule(key.withoutActions()));
            }
        }
        announce(table.withConstraints(constraints));
    }

    private void announce(TableDef provisional) {
        announced = true;
        publish(
                transactions.begin(transaction.interrupts()),
                catalog -> catalog.withProvisional(provisional));
    }

    /**
     * Statements that have seen the columns and indexes may be running, so they go when no snapshot
     * is older.
     */
    private void withdraw() {
        Transaction withdrawal = transactions.begin(transaction.interrupts());
        withdrawal.record(step(() -> {}, () -> transactions.abort(provisionalOwner)));
        publish(
                withdrawal,
                catalog -> announced ? catalog.with(Map.of(old.oid(), Optional.of(old))) : catalog);
    }

    private void publish(Transaction unlogged, UnaryOperator<Catalog> change) {
        transactions.publish(
                unlogged, () -> context.transactionContext().committed().publish(change));
    }

    private static Change step(Runnable undo, Runnable retire) {
        return new Change() {
            @Override
            public void undo() {
                undo.run();
            }

            @Override
            public void retire() {
                retire.run();
            }
        };
    }
}
