package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How partitioned tables and their partitions relate.
 *
 * <p>The root of a tree stores all of its rows, and a partition is those that meet its {@link
 * #condition}. A partition has a full definition, with the rules that it inherits, but its own
 * store stays empty. All tables of a tree have the same columns by name, though not by id.
 */
public record PartitionTree(Catalog catalog) {
    /** Null for a table that is no partition, and while a tree is being dropped. */
    public @Nullable TableDef parentOf(TableDef table) {
        TableForm.Parent parent = table.form().parent();
        return parent == null ? null : (TableDef) catalog.find(parent.oid());
    }

    /** The table that stores a table's rows. */
    public TableDef rootOf(TableDef table) {
        TableDef parent = parentOf(table);
        return parent == null ? table : rootOf(parent);
    }

    /** A table and all the partitions below it, each after its parent. */
    public List<TableDef> from(TableDef table) {
        List<TableDef> all = new ArrayList<>(List.of(table));
        for (int i = 0; i < all.size(); i++) {
            if (all.get(i).isPartitioned()) {
                all.addAll(catalog.partitionsOf(all.get(i).oid()));
            }
        }
        return all;
    }

    /** Whether a table is one of some tables, or lies below one. */
    public boolean isWithin(TableDef table, Set<Integer> oids) {
        TableDef parent = parentOf(table);
        return oids.contains(table.oid()) || (parent != null && isWithin(parent, oids));
    }

    /**
     * The OID of the highest constraint or index that one of a table's stands for, which may be
     * itself.
     */
    public int origin(TableDef table, int oid) {
        int above = table.form().inheritedFrom(oid);
        TableDef parent = parentOf(table);
        return above == 0 || parent == null ? oid : origin(parent, above);
    }

    /**
     * The definition through which statements write to a table. For a partition it is the root's,
     * with the partition's name, order of columns and defaults.
     */
    public TableDef window(TableDef table) {
        if (!table.isPartition()) {
            return table;
        }
        TableDef root = rootOf(table);
        List<ColumnDef> columns = new ArrayList<>();
        for (ColumnDef column : table.columns()) {
            columns.add(
                    root.column(column.name())
                            .withDefault(column.defaultValue(), column.identity()));
        }
        root.storedColumns().stream().filter(ColumnDef::isHidden).forEach(columns::add);
        return root.withName(table.qualifiedName())
                .withColumns(columns)
                .withForm(root.form().withWindow(table.oid()));
    }

    /** The table that a statement has named, given the definition that it is bound to. */
    public TableDef named(TableDef table) {
        return table.isWindow() ? catalog.table(table.form().window()) : table;
    }

    /**
     * Which of the root's rows a table has. It reads the columns of {@code layout}, and is never
     * NULL.
     */
    public Expr condition(TableDef table, TableDef layout) {
        TableDef parent = parentOf(table);
        if (parent == null) {
            return Expr.Constant.TRUE;
        }
        Expr own = condition(parent, boundOf(table), layout);
        return parent.isPartition()
                ? BoundConditions.all(List.of(condition(parent, layout), own))
                : own;
    }

    /** Which of a partitioned table's rows a bound takes. */
    public Expr condition(TableDef parent, PartitionBound bound, TableDef layout) {
        List<Expr> key =
                keyOf(parent).terms().stream()
                        .map(term -> translate(term, parent, layout))
                        .toList();
        return new BoundConditions(key, catalog.functions())
                .of(
                        bound,
                        () ->
                                catalog.partitionsOf(parent.oid()).stream()
                                        .map(PartitionTree::boundOf)
                                        .toList());
    }

    /** The value of {@code tableoid}, over the table's own columns. */
    public Expr tableOid(TableDef table) {
        return tableOid(named(table), table);
    }

    private Expr tableOid(TableDef table, TableDef layout) {
        List<Expr> parts = new ArrayList<>();
        Expr otherwise = new Expr.Constant(SqlType.INTEGER, table.oid());
        for (TableDef partition :
                table.isPartitioned() ? catalog.partitionsOf(table.oid()) : List.<TableDef>of()) {
            if (boundOf(partition) instanceof PartitionBound.Default) {
                otherwise = tableOid(partition, layout);
            } else {
                parts.add(condition(table, boundOf(partition), layout));
                parts.add(tableOid(partition, layout));
            }
        }
        parts.add(otherwise);
        return parts.size() == 1 ? otherwise : new Expr.Case(List.copyOf(parts), SqlType.INTEGER);
    }

    public static PartitionKey keyOf(TableDef partitioned) {
        return Objects.requireNonNull(partitioned.form().key());
    }

    public static PartitionBound boundOf(TableDef partition) {
        return Objects.requireNonNull(partition.form().parent()).bound();
    }

    /** An expression over one table's columns, over those of the same names in another. */
    public static Expr translate(Expr expr, TableDef from, TableDef to) {
        return expr.rewrite(
                node ->
                        node instanceof Expr.Column column
                                ? new Expr.Column(
                                        to.column(from.column(column.position()).name()).id(),
                                        column.type())
                                : node);
    }

    public static List<Integer> translate(List<Integer> columns, TableDef from, TableDef to) {
        return columns.stream().map(id -> to.column(from.column(id).name()).id()).toList();
    }

    public static IndexDef.Shape translate(IndexDef.Shape shape, TableDef from, TableDef to) {
        return new IndexDef.Shape(
                shape.method(),
                shape.terms().stream()
                        .map(
                                term ->
                                        new IndexDef.Term(
                                                translate(term.value(), from, to), term.options()))
                        .toList(),
                translate(shape.included(), from, to),
                shape.predicate() == null ? null : translate(shape.predicate(), from, to));
    }

    /** Whether the indexes of two tables of a tree are declared alike. */
    public static boolean areAlike(
            TableDef table, IndexDef index, TableDef other, IndexDef otherIndex) {
        return index.unique() == otherIndex.unique()
                && index.nullsNotDistinct() == otherIndex.nullsNotDistinct()
                && index.operators().equals(otherIndex.operators())
                && translate(index.shape(), table, other).equals(otherIndex.shape());
    }

    /** The root's own index that keeps the rule of a partition's index, if there is one. */
    public @Nullable IndexDef rootIndexFor(TableDef partition, IndexDef index) {
        TableDef root = rootOf(partition);
        int origin = origin(partition, index.oid());
        for (IndexDef candidate : root.indexes()) {
            if (!root.carries(candidate.oid())
                    && (candidate.oid() == origin
                            || (isImmediate(root, candidate)
                                    && isImmediate(partition, index)
                                    && areAlike(partition, index, root, candidate)))) {
                return candidate;
            }
        }
        return null;
    }

    private static boolean isImmediate(TableDef table, IndexDef index) {
        ConstraintDef key = table.constraintOf(index);
        return key == null || key.timing() == ConstraintDef.Timing.NOT_DEFERRABLE;
    }
}
