package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.store.Structures;
import dev.holdfast.core.table.StoredColumn;
import dev.holdfast.core.txn.LockMode;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes definitions true. The caller says what a definition is to be, and the editor creates, drops
 * and validates whatever differs from what it was.
 */
public final class SchemaEditor {
    /** The lock that keeps other changes off a definition. Writers of rows do not take it. */
    private record Editing(int oid) {
        // Written out for a quick start: see docs/architecture.md.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Editing that && oid == that.oid;
        }

        @Override
        public int hashCode() {
            return oid;
        }
    }

    private static final int LONGEST_SHARED_VALUE = 2048;

    private final DdlContext context;
    private final Structures structures;
    private final Transaction transaction;

    public SchemaEditor(DdlContext context) {
        this.context = context;
        this.structures = context.store().structures();
        this.transaction = context.transaction();
    }

    /** Keeps a definition as it is until the transaction ends, and lets its writers go on. */
    public void reserve(Definition definition) {
        if (definition.qualifiedName().isSystem()) {
            throw SqlState.INSUFFICIENT_PRIVILEGE.error(
                    "permission denied: \"" + definition.name() + "\" is a system catalog");
        }
        if (definition instanceof TableDef table && table.isWindow()) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(
                            "this statement is not supported on a partition, which \""
                                    + table.name()
                                    + "\" is")
                    .withHint("Run it on the partitioned table.");
        } else if (definition instanceof TableDef table
                && (table.isPartition() || table.isPartitioned())) {
            // All who write to a tree lock only its root.
            int root = new PartitionTree(context.catalog()).rootOf(table).oid();
            context.lockExclusive(new Editing(root));
            context.lockExclusive(root);
        }
        context.lockExclusive(new Editing(definition.oid()));
    }

    /** Waits for the definition's writers, and keeps new ones out until the transaction ends. */
    public void lock(Definition definition) {
        reserve(definition);
        context.lockExclusive(definition.oid());
    }

    /** Creates or replaces a definition of any kind. A new sequence starts at its start value. */
    public void put(Definition definition) {
        if (definition instanceof TableDef table) {
            put(table);
        } else if (definition instanceof SequenceDef sequence) {
            put(sequence, sequence.range().start());
        } else {
            lock(definition);
            claim(definition);
            context.define(definition.oid(), definition);
        }
    }

    /**
     * Creates or replaces a table, and checks its rows against every rule that is newly claimed to
     * hold. With a new store, it has no rows.
     */
    public void put(TableDef table) {
        TableDef old = lockToChange(table);
        TableStorageEditor storage = new TableStorageEditor(context, new FailWithReport(context));
        if (old != null && old.storeId() == table.storeId()) {
            storage.changeInPlace(old, table, Map.of());
            return;
        }
        if (old != null) {
            structures.dropTable(transaction, context.tables().stored(old).id());
        }
        storage.create(table);
    }

    /**
     * Replaces a table and keeps its rows. They are copied only if they need values that differ
     * from row to row, or that a domain must check.
     *
     * @param fills by column id, the values for new and retyped columns, over a row as it is now
     */
    public void alter(
            TableDef table, Map<Integer, Expr> fills, Consumer<ViolatingRows> onViolation) {
        TableDef old = context.catalog().table(table.oid());
        TableStorageEditor storage = new TableStorageEditor(context, onViolation);
        if (Rewrite.staleColumns(old, table, fills).stream()
                        .allMatch(id -> id >= old.width() && table.column(id).isHidden())
                && fills.entrySet().stream()
                        .allMatch(
                                fill ->
                                        fill.getKey() >= old.width()
                                                && isSharedByAllRows(
                                                        fill.getValue(),
                                                        table.column(fill.getKey()).type()))) {
            lockToChange(table);
            storage.changeInPlace(old, table, fills);
        } else {
            TableDef moved = table.withStore(context.nextOid());
            lockToChange(moved);
            context.catalog()
                    .referencesTo(table.oid())
                    .forEach(reference -> lock(reference.child()));
            storage.rewrite(old, moved, fills);
        }
    }

    /**
     * Replaces a reserved table by one that only has more constraints or indexes, or more valid
     * ones. If the statement is a transaction by itself, the table's writers go on meanwhile.
     *
     * @param dryRun whether the caller will roll the change back whatever is found
     */
    public void tighten(TableDef table, boolean dryRun, Consumer<ViolatingRows> onViolation) {
        TableDef old = context.catalog().table(table.oid());
        // What a root needs for a key to one of its partitions cannot be published before the
        // commit.
        boolean intoPartition =
                table.constraints().stream()
                        .anyMatch(
                                each ->
                                        each.rule() instanceof Rule.ForeignKey key
                                                && key.partition() != null
                                                && !old.constraints().contains(each));
        if (!context.transactionContext().isAutoCommit()
                || !table.form().isPlain()
                || intoPartition) {
            alter(table, Map.of(), onViolation);
            return;
        }
        OnlineChange.parents(old, table).forEach(parent -> reserve(context.catalog().get(parent)));
        claim(table);
        OnlineChange change = new OnlineChange(context, old, table);
        if (dryRun) {
            change.dryRun(onViolation);
        } else {
            change.run(onViolation);
        }
    }

    /**
     * The id for the next column of a reserved or new table. The hidden columns of a failed online
     * change keep theirs until no statement can be using them.
     */
    public int nextColumnId(TableDef table) {
        int id = table.width();
        if (context.catalog().find(table.oid()) instanceof TableDef old) {
            for (StoredColumn column : context.tables().storedForWriting(old).columns()) {
                id = Math.max(id, column.id() + 1);
            }
        }
        return id;
    }

    /** Creates or replaces a sequence. A new counter starts at {@code next}. */
    public void put(SequenceDef sequence, long next) {
        lock(sequence);
        SequenceDef old = (SequenceDef) claim(sequence);
        if (old != null && old.storeId() != sequence.storeId()) {
            structures.dropCounter(transaction, structures.counter(old.storeId()));
        }
        if (old == null || old.storeId() != sequence.storeId()) {
            structures.createCounter(transaction, sequence.storeId(), next);
        }
        context.define(sequence.oid(), sequence);
    }

    /** Drops one definition. {@link DependencyDropper} deals with those that depend on it. */
    void drop(Definition definition) {
        lock(definition);
        if (definition instanceof TableDef table) {
            lockParentsOfChangedKeys(table, table.withConstraints(List.of()));
            structures.dropTable(transaction, table.storeId());
        } else if (definition instanceof SequenceDef sequence) {
            structures.dropCounter(transaction, structures.counter(sequence.storeId()));
        } else if (definition instanceof AssertionDef assertion) {
            // Those who have written its tables may have yet to check it.
            assertion.tables().forEach(context::lockExclusive);
        }
        context.define(definition.oid(), null);
    }

    /**
     * Locks the names that a definition newly takes and what it newly needs. Returns its present
     * version, if any.
     */
    private @Nullable Definition claim(Definition definition) {
        Catalog catalog = context.catalog();
        Set<QualifiedName> seen = new HashSet<>();
        for (QualifiedName name : definition.claimedNames()) {
            Definition holder = catalog.find(definition.nameSpace(), name);
            if (!seen.add(name) || (holder != null && holder.oid() != definition.oid())) {
                throw nameTaken(definition.nameSpace(), name.name());
            }
            if (holder == null) {
                context.lockExclusive(new Catalog.NameKey(definition.nameSpace(), name));
            }
        }
        Definition old = catalog.find(definition.oid());
        RowTypeGuard.check(old, definition, catalog);
        if (definition instanceof TableDef table) {
            for (ColumnDef column : table.storedColumns()) {
                if (column.virtual()) {
                    Generation.requireSupported(table, column);
                }
            }
        }
        Set<Dependency> had = old == null ? Set.of() : Set.copyOf(catalog.dependenciesOf(old));
        for (Dependency dependency : catalog.dependenciesOf(definition)) {
            if (!had.contains(dependency)) {
                context.tables().lock(dependency.target().oid(), LockMode.SHARED);
            }
        }
        return old;
    }

    /**
     * The first write to a block spells such a value out for all of its slots, which a long one
     * could not afford.
     */
    private boolean isSharedByAllRows(Expr fill, SqlType type) {
        if (fill.isVolatile() || type.hasDomain()) {
            return false;
        }
        ByteWriter encoded = new ByteWriter();
        encoded.writeValue(type, Interpreter.valueOf(new Expr.Cast(fill, type, false), context));
        return encoded.size() <= LONGEST_SHARED_VALUE;
    }

    private @Nullable TableDef lockToChange(TableDef table) {
        lock(table);
        TableDef old = (TableDef) claim(table);
        lockParentsOfChangedKeys(old, table);
        return old;
    }

    private static SqlException nameTaken(Definition.NameSpace space, String name) {
        String rest = " \"" + name + "\" already exists";
        return switch (space) {
            case RELATION -> SqlState.DUPLICATE_TABLE.error("relation" + rest);
            case TYPE -> SqlState.DUPLICATE_OBJECT.error("type" + rest);
            case ANNOTATION -> SqlState.DUPLICATE_OBJECT.error("annotation" + rest);
            case ASSERTION -> SqlState.DUPLICATE_OBJECT.error("assertion" + rest);
            case ROUTINE ->
                    SqlState.DUPLICATE_FUNCTION.error(
                            "function \""
                                    + name.substring(0, name.lastIndexOf('['))
                                    + "\" already exists with same argument types");
            case TRIGGER ->
                    SqlState.DUPLICATE_OBJECT.error(
                            "trigger \""
                                    + name.substring(name.indexOf(' ') + 1)
                                    + "\" already exists");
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
                context.lockExclusive(new Editing(key.parentOid()));
                context.lockExclusive(key.parentOid());
            }
        }
    }
}
