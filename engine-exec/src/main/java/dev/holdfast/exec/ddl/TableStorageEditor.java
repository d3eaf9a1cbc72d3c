package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.store.Structures;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.StoredColumn;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.roaringbitmap.RoaringBitmap;

/** Brings a stored table, which no one else is writing, in line with a new definition. */
final class TableStorageEditor {
    private final DdlContext context;
    private final Structures structures;
    private final Transaction transaction;
    private final Consumer<ViolatingRows> onViolation;

    TableStorageEditor(DdlContext context, Consumer<ViolatingRows> onViolation) {
        this.context = context;
        this.structures = context.store().structures();
        this.transaction = context.transaction();
        this.onViolation = onViolation;
    }

    /** Gives the table a stored one without rows. */
    void create(TableDef table) {
        createStore(table);
        buildIndexes(Set.of(), table);
        context.define(table.oid(), table);
    }

    /** Keeps the rows where they are. Each new column has the value of its fill, if any, in all. */
    void changeInPlace(TableDef old, TableDef table, Map<Integer, Expr> fills) {
        Table stored = context.tables().stored(table);
        Set<Integer> needed = table.storedIndexes().keySet();
        old.storedIndexes().keySet().stream()
                .filter(id -> !needed.contains(id))
                .forEach(id -> structures.dropIndex(transaction, stored.index(id)));
        for (ColumnDef column : old.storedColumns()) {
            if (table.storedColumns().stream().noneMatch(kept -> kept.id() == column.id())) {
                structures.dropColumn(transaction, stored, stored.column(column.id()));
            }
        }
        for (ColumnDef column : table.storedColumns()) {
            if (column.id() < old.width()) {
                continue;
            }
            Expr fill = fills.get(column.id());
            Object missing =
                    fill == null
                            ? null
                            : Interpreter.valueOf(
                                    new Expr.Cast(fill, column.type(), false), context);
            StoredColumn added = new StoredColumn(column.id(), column.type(), missing);
            if (column.isHidden() && stored.estimatedRows() > 0) {
                structures.addColumnToFill(transaction, stored, added);
            } else {
                structures.addColumn(transaction, stored, added);
            }
        }
        HiddenColumnBackfill hidden = new HiddenColumnBackfill(old, table);
        if (hidden.columns().isEmpty()
                || hidden.fill(StoredRows.now(context, table), onViolation)) {
            indexAndValidate(old, table);
        }
    }

    /** Copies the rows to the table's new store, and checks every rule that they are part of. */
    void rewrite(TableDef old, TableDef table, Map<Integer, Expr> fills) {
        createStore(table);
        ViolatingRows.Origin origin =
                Rewrite.copy(StoredRows.now(context, old), table, fills, onViolation);
        if (origin == null) {
            return;
        }
        new TableStorageEditor(
                        context, violating -> onViolation.accept(violating.copiedFrom(origin)))
                .indexAndValidate(TableDef.empty(table.oid(), table.qualifiedName()), table);
        structures.dropTable(transaction, old.storeId());
        BitSet changed = new BitSet();
        fills.keySet().forEach(changed::set);
        changed.or(Generation.affectedBy(table, changed));
        for (Catalog.Reference reference : context.catalog().referencesTo(table.oid())) {
            TableDef child = reference.child();
            if (child.oid() != table.oid()
                    && reference.key().parentColumns().stream().anyMatch(changed::get)) {
                new Validation(StoredRows.now(context, child), onViolation)
                        .checkRulesNewSince(
                                child.with(reference.constraint().withValidated(false)));
            }
        }
    }

    private void createStore(TableDef table) {
        Table stored = structures.createTable(transaction, table.storeId());
        table.storedColumns()
                .forEach(
                        column ->
                                structures.addColumn(
                                        transaction,
                                        stored,
                                        new StoredColumn(column.id(), column.type(), null)));
    }

    private void indexAndValidate(TableDef before, TableDef table) {
        Map<Integer, RoaringBitmap> suspects = buildIndexes(before.storedIndexes().keySet(), table);
        context.define(table.oid(), table);
        if (table.isPartition() || context.tables().stored(table).estimatedRows() > 0) {
            StoredRows rows = StoredRows.now(context, table);
            Validation validation = new Validation(rows, onViolation);
            validation.checkKeys(suspects, rows);
            validation.checkRulesNewSince(before);
        }
    }

    /** Returns each new index's suspected duplicates. */
    private Map<Integer, RoaringBitmap> buildIndexes(Set<Integer> present, TableDef table) {
        Map<Integer, RoaringBitmap> suspects = new HashMap<>();
        table.storedIndexes()
                .forEach(
                        (id, key) -> {
                            if (!present.contains(id)) {
                                Index index =
                                        structures.createIndex(
                                                transaction,
                                                context.tables().stored(table),
                                                id,
                                                key);
                                suspects.put(id, index.build(transaction.interrupts()));
                                index.serveFrom(transaction.newestCommit());
                            }
                        });
        return suspects;
    }
}
