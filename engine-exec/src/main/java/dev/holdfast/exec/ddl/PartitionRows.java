package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.TableInserter;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.constraint.ReferencedKeyEnforcer;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.expr.rule.RowEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.query.Selector;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Checks, moves and removes the rows of partitions, which the root of their tree stores. The caller
 * has locked the tree.
 */
public record PartitionRows(DdlContext context) {
    /** Whether a root has a row that meets a condition. */
    public boolean exist(TableDef root, Expr condition) {
        return !find(root, condition).isEmpty();
    }

    /** The ids of a partition's rows. */
    public RoaringBitmap of(TableDef partition) {
        PartitionTree tree = new PartitionTree(context.catalog());
        TableDef root = tree.rootOf(partition);
        return find(root, tree.condition(partition, root));
    }

    /** Deletes rows without any referential action or trigger. */
    public void remove(TableDef root, RoaringBitmap rows) {
        context.deferred().requireNoneOn(root.oid());
        context.triggers().requireNoneOn(root.oid());
        context.tables().lockRows(root);
        StoredRows stored = StoredRows.now(context, root);
        stored.visit(
                rows,
                List.of(),
                (batch, ids) ->
                        stored.stored()
                                .writer()
                                .delete(stored.snapshot(), ids, batch.size(), null));
    }

    /**
     * Fails if a foreign key still refers to one of the rows that were removed with a partition.
     */
    public void requireUnreferenced(TableDef root, RoaringBitmap removed, TableDef partition) {
        for (Catalog.Reference reference : context.catalog().referencesTo(root.oid())) {
            ReferencedKeyEnforcer key =
                    new ReferencedKeyEnforcer(
                            root, reference, false, ConstraintDef.Timing.NOT_DEFERRABLE);
            RoaringBitmap needed =
                    reference.constraint().enforced() && !removed.isEmpty()
                            ? key.violators(removed, context.tables())
                            : new RoaringBitmap();
            if (!needed.isEmpty()) {
                throw SqlState.FOREIGN_KEY_VIOLATION
                        .error(
                                "removing partition \""
                                        + partition.name()
                                        + "\" violates foreign key constraint \""
                                        + key.name()
                                        + "\"")
                        .withDetail(
                                key.explainStored(needed.first(), -1, context.tables()).detail());
            }
        }
    }

    /**
     * Copies some rows, or all, to a table with the same columns. They are known to obey its rules.
     */
    public void copy(TableDef from, @Nullable RoaringBitmap chosen, TableDef to) {
        List<ColumnDef> columns = to.writableColumns();
        List<Integer> ids =
                columns.stream().map(column -> from.column(column.name()).id()).toList();
        context.tables().lockRows(to);
        RowAssembler assembler =
                RowAssembler.forInsert(
                        to, columns, from.columnTypes(ids), List.of(), context.arena());
        TableInserter inserter =
                new TableInserter(
                        context.tables().storedForWriting(to),
                        context.transaction(),
                        context.arena());
        BiConsumer<Batch, int[]> copy =
                (batch, rows) -> {
                    Violations found = new Violations(context, -1);
                    assembler.assign(
                            Batch.of(
                                    batch.size(),
                                    ids.stream().map(batch::column).toArray(Vector[]::new)),
                            found);
                    Batch whole = assembler.completeAndCheck(found);
                    found.throwFirst();
                    inserter.insert(whole, false);
                    inserter.forgetSuspects();
                };
        if (chosen == null) {
            StoredRows.now(context, from).scan(ids, copy);
        } else {
            StoredRows.now(context, from).visit(chosen, ids, copy);
        }
    }

    /** Checks a partition's rows against one of its rules of a single row. */
    void check(TableDef partition, RowEnforcer rule) {
        TableDef root = new PartitionTree(context.catalog()).rootOf(partition);
        List<Integer> ids = PartitionTree.translate(rule.columns(), partition, root);
        Vector spare = context.arena().vector(SqlType.BOOLEAN);
        Batch own = new Batch(partition.width());
        StoredRows.now(context, root)
                .visit(
                        of(partition),
                        ids,
                        (batch, rows) -> {
                            for (int i = 0; i < ids.size(); i++) {
                                own.put(rule.columns().get(i), batch.column(ids.get(i)));
                            }
                            Violations found = new Violations(context, -1);
                            rule.check(own.resize(batch.size()), spare, found);
                            try {
                                found.throwFirst();
                            } catch (SqlException e) {
                                throw Validation.ofExistingRows(rule, e);
                            }
                        });
    }

    private RoaringBitmap find(TableDef root, Expr condition) {
        RoaringBitmap found = new RoaringBitmap();
        Selector selector = new Selector(condition, context);
        StoredRows.now(context, root)
                .scan(
                        condition.columns().stream().boxed().toList(),
                        (batch, ids) -> {
                            int count = selector.select(batch);
                            for (int i = 0; i < count; i++) {
                                found.add(ids[selector.positions()[i]]);
                            }
                        });
        return found;
    }
}
