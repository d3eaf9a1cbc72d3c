package dev.holdfast.exec.schema;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.TransactionManager;
import dev.holdfast.exec.run.Execution;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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
 */
final class OnlineChange {
    private final Execution execution;
    private final Transaction transaction;
    private final TransactionManager transactions;
    private final TableDef old;
    private final TableDef table;
    private final List<Index> indexes = new ArrayList<>();

    /** Owns the new indexes until they are known to stay. It never commits. */
    private final Transaction scaffold;

    private boolean announced;
    private boolean handedOver;

    /** The caller has reserved the table and the parents of its new foreign keys. */
    OnlineChange(Execution execution, TableDef old, TableDef table) {
        this.execution = execution;
        this.transaction = execution.transaction();
        this.transactions = execution.engine().store().transactions();
        this.old = old;
        this.table = table;
        this.scaffold = transactions.begin(transaction.interrupts());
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

    void run(Consumer<Breach> breaches) {
        begin();
        // A parent's writers look for children in an index, so that must be whole before they know
        // of the key.
        announce(false);
        // This also ends every update in place of a column that is now indexed.
        transaction.awaitSharers(table.oid());
        StoredRows early = StoredRows.now(execution, table);
        Map<Integer, RoaringBitmap> suspects = build(early);
        List<Integer> parents = parents(old, table);
        if (!parents.isEmpty()) {
            announce(true);
        }
        // Those who wrote during the build were checked against only part of an index.
        transaction.awaitSharers(table.oid());
        parents.forEach(transaction::awaitSharers);
        validate(suspects, early, StoredRows.now(execution, table), breaches);
        scaffold.changes().forEach(transaction::record);
        indexes.forEach(index -> index.lifetime().createdBy(transaction));
        handedOver = true;
    }

    /**
     * Finds the breaches in one snapshot, and tells no writer of the rules. The caller rolls back.
     */
    void rehearse(Consumer<Breach> breaches) {
        begin();
        if (!indexes.isEmpty()) {
            transaction.awaitSharers(table.oid());
        }
        StoredRows rows = StoredRows.now(execution, table);
        validate(build(rows), rows, rows, breaches);
    }

    private void begin() {
        execution.define(table.oid(), table);
        transaction.record(step(this::withdraw, () -> {}));
        Set<Integer> present = old.storedIndexes().keySet();
        table.storedIndexes()
                .forEach(
                        (id, key) -> {
                            if (!present.contains(id)) {
                                Index index =
                                        execution
                                                .engine()
                                                .store()
                                                .structures()
                                                .createIndex(
                                                        scaffold,
                                                        execution.storedForWriting(table),
                                                        id,
                                                        key);
                                index.serveFrom(Long.MAX_VALUE);
                                indexes.add(index);
                            }
                        });
    }

    /** Returns, for each index, the rows of {@code early} whose keys may be duplicates. */
    private Map<Integer, RoaringBitmap> build(StoredRows early) {
        // Writers that did not know of a key put their rows in its index without looking.
        RoaringBitmap unchecked =
                indexes.stream().allMatch(index -> index.key().repeats())
                        ? new RoaringBitmap()
                        : RoaringBitmap.andNot(
                                early.ids(),
                                new StoredRows(execution, table, execution.snapshot()).ids());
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
            Consumer<Breach> breaches) {
        Validation validation = new Validation(present, breaches);
        validation.checkKeys(suspects, early);
        validation.checkRulesNewSince(old);
    }

    private void announce(boolean withForeignKeys) {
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
        announced = true;
        publish(
                transactions.begin(transaction.interrupts()),
                catalog -> catalog.withProvisional(table.withConstraints(constraints)));
    }

    /**
     * Statements that have seen the indexes may be running, so they go when no snapshot is older.
     */
    private void withdraw() {
        Transaction withdrawal = transactions.begin(transaction.interrupts());
        if (!handedOver) {
            withdrawal.record(step(() -> {}, () -> transactions.abort(scaffold)));
        }
        publish(
                withdrawal,
                catalog -> announced ? catalog.with(Map.of(old.oid(), Optional.of(old))) : catalog);
    }

    private void publish(Transaction unlogged, UnaryOperator<Catalog> change) {
        transactions.publish(unlogged, () -> execution.engine().republish(change));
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
