package dev.holdfast.exec.schema;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.store.Structures;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.table.StoredColumn;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.LockMode;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.exec.run.Execution;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Makes definitions true. The caller says what a definition is to be, and the editor creates, drops
 * and validates whatever differs from what it was.
 */
public final class SchemaEditor {
    private final Execution execution;
    private final Structures structures;
    private final Transaction transaction;

    public SchemaEditor(Execution execution) {
        this.execution = execution;
        this.structures = execution.engine().store().structures();
        this.transaction = execution.transaction();
    }

    /** Waits for the definition's writers, and keeps new ones out until the transaction ends. */
    public void lock(Definition definition) {
        if (definition.qualifiedName().schema().equals(QualifiedName.SYSTEM)) {
            throw SqlState.INSUFFICIENT_PRIVILEGE.error(
                    "permission denied: \"" + definition.name() + "\" is a system catalog");
        }
        execution.lock(definition.oid(), LockMode.EXCLUSIVE);
    }

    /**
     * Creates or replaces a table, and checks its rows against every rule that is newly claimed to
     * hold.
     */
    public void put(TableDef table) {
        TableDef old = (TableDef) claim(table);
        lockParentsOfChangedKeys(old, table);
        boolean sameStore = old != null && old.storeId() == table.storeId();
        if (old != null && !sameStore) {
            structures.dropTable(transaction, execution.stored(old));
        }
        if (!sameStore) {
            structures.createTable(transaction, table.storeId());
        }
        TableDef before =
                old != null && sameStore ? old : TableDef.empty(table.oid(), table.qualifiedName());
        Map<Integer, RoaringBitmap> suspects = reshape(before, table);
        execution.define(table.oid(), table);
        new Validation(execution, table).checkNewRules(before, suspects);
    }

    /** Creates or replaces a definition of any kind. A new sequence starts at its start value. */
    public void put(Definition definition) {
        if (definition instanceof TableDef table) {
            put(table);
        } else if (definition instanceof SequenceDef sequence) {
            put(sequence, sequence.range().start());
        } else {
            claim(definition);
            execution.define(definition.oid(), definition);
        }
    }

    /** Creates or replaces a sequence. A new counter starts at {@code next}. */
    public void put(SequenceDef sequence, long next) {
        SequenceDef old = (SequenceDef) claim(sequence);
        if (old != null && old.storeId() != sequence.storeId()) {
            structures.dropCounter(transaction, structures.counter(old.storeId()));
        }
        if (old == null || old.storeId() != sequence.storeId()) {
            structures.createCounter(transaction, sequence.storeId(), next);
        }
        execution.define(sequence.oid(), sequence);
    }

    /** Drops one definition. The caller has dealt with those that depend on it. */
    public void drop(Definition definition) {
        lock(definition);
        if (definition instanceof TableDef table) {
            lockParentsOfChangedKeys(table, table.withConstraints(List.of()));
            structures.dropTable(transaction, execution.stored(table));
        } else if (definition instanceof SequenceDef sequence) {
            structures.dropCounter(transaction, structures.counter(sequence.storeId()));
        }
        execution.define(definition.oid(), null);
    }

    /**
     * Locks a definition and the names that it newly takes. Returns its present version, if any.
     */
    private @Nullable Definition claim(Definition definition) {
        lock(definition);
        Set<QualifiedName> seen = new HashSet<>();
        for (QualifiedName name : definition.claimedNames()) {
            Definition holder = execution.catalog().find(definition.nameSpace(), name);
            if (!seen.add(name) || (holder != null && holder.oid() != definition.oid())) {
                throw nameTaken(definition.nameSpace(), name.name());
            }
            if (holder == null) {
                execution.lock(
                        new Catalog.NameKey(definition.nameSpace(), name), LockMode.EXCLUSIVE);
            }
        }
        Definition old = execution.catalog().find(definition.oid());
        Set<Dependency> had =
                old == null ? Set.of() : Set.copyOf(execution.catalog().dependenciesOf(old));
        for (Dependency dependency : execution.catalog().dependenciesOf(definition)) {
            if (!had.contains(dependency)) {
                execution.lock(dependency.target().oid(), LockMode.SHARED);
            }
        }
        return old;
    }

    private static SqlException nameTaken(Definition.NameSpace space, String name) {
        String rest = " \"" + name + "\" already exists";
        return switch (space) {
            case RELATION -> SqlState.DUPLICATE_TABLE.error("relation" + rest);
            case TYPE -> SqlState.DUPLICATE_OBJECT.error("type" + rest);
            case SCHEMA -> SqlState.DUPLICATE_SCHEMA.error("schema" + rest);
        };
    }

    /**
     * A parent's writers read its children's foreign keys, so they too must wait for a change of
     * one.
     */
    private void lockParentsOfChangedKeys(@Nullable TableDef old, TableDef table) {
        List<ConstraintDef> before = old == null ? List.of() : old.constraints();
        boolean sameStore = old != null && old.storeId() == table.storeId();
        for (ConstraintDef constraint :
                Stream.concat(before.stream(), table.constraints().stream()).toList()) {
            boolean kept =
                    sameStore
                            && before.contains(constraint)
                            && table.constraints().contains(constraint);
            if (constraint.rule() instanceof Rule.ForeignKey key && !kept) {
                execution.lock(key.parentOid(), LockMode.EXCLUSIVE);
            }
        }
    }

    /** Adds and drops stored columns and indexes. Returns each new index's suspected duplicates. */
    private Map<Integer, RoaringBitmap> reshape(TableDef before, TableDef table) {
        Table stored = execution.stored(table);
        Map<Integer, IndexKey> oldIndexes = before.storedIndexes();
        Map<Integer, IndexKey> newIndexes = table.storedIndexes();
        oldIndexes.keySet().stream()
                .filter(id -> !newIndexes.containsKey(id))
                .forEach(id -> structures.dropIndex(transaction, stored.index(id)));
        for (ColumnDef column : before.columns()) {
            if (table.columns().stream().noneMatch(kept -> kept.id() == column.id())) {
                structures.dropColumn(transaction, stored, stored.column(column.id()));
            }
        }
        for (ColumnDef column : table.columns()) {
            if (column.id() >= before.width()) {
                structures.addColumn(
                        transaction, stored, new StoredColumn(column.id(), column.type(), null));
            }
        }
        Map<Integer, RoaringBitmap> suspects = new HashMap<>();
        newIndexes.forEach(
                (id, key) -> {
                    if (!oldIndexes.containsKey(id)) {
                        Index index = structures.createIndex(transaction, stored, id, key);
                        suspects.put(id, index.build(transaction.interrupts()));
                        index.serveFrom(transaction.newestCommit());
                    }
                });
        return suspects;
    }
}
