package dev.holdfast.sql.ddl.partition;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.sql.ddl.table.ConstraintNames;
import dev.holdfast.sql.ddl.table.RuleCopier;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Works out a partition's definition from its parent's: it gains the parent's new columns and
 * rules.
 */
final class Inheritance {
    private final TableDef parent;
    private final RuleCopier copier;
    private final Map<Integer, Integer> links;
    private TableDef table;

    private Inheritance(DdlContext context, TableDef parent, TableDef partition) {
        this.parent = parent;
        this.copier = new RuleCopier(context, parent);
        this.links = new HashMap<>(Objects.requireNonNull(partition.form().parent()).inherited());
        this.table = partition;
    }

    /** A partition that {@code isNew} also gets the indexes that were made ON ONLY the parent. */
    static TableDef apply(DdlContext context, TableDef parent, TableDef partition, boolean isNew) {
        return new Inheritance(context, parent.declared(), partition).run(isNew);
    }

    private TableDef run(boolean isNew) {
        links.keySet().retainAll(partsOf(table));
        List<ColumnDef> added =
                parent.columns().stream()
                        .filter(column -> table.findColumn(column.name()) == null)
                        .toList();
        added.forEach(column -> table = copier.column(table, column));
        table = copier.generations(table, added);
        parent.columns().forEach(this::followIdentity);
        for (ConstraintDef constraint : parent.constraints()) {
            Rule rule = constraint.rule();
            if (rule instanceof Rule.NotNull
                    || rule instanceof Rule.Check
                    || rule instanceof Rule.ForeignKey) {
                inherit(constraint);
            }
        }
        for (IndexDef index : parent.indexes()) {
            if (!links.containsValue(index.oid())
                    && (isNew || !parent.form().unfinished().contains(index.oid()))) {
                inherit(index);
            }
        }
        return table.withForm(table.form().withInherited(links));
    }

    /**
     * The constraints and indexes of a partition that stand for ones which its parent no longer
     * has.
     */
    static List<Part> lost(TableDef parent, TableDef partition) {
        Set<Integer> offered = partsOf(parent);
        return Stream.concat(
                        partition.constraints().stream()
                                .map(
                                        constraint ->
                                                Part.constraint(partition.oid(), constraint.oid())),
                        partition.indexes().stream()
                                .map(index -> Part.index(partition.oid(), index.oid())))
                .filter(
                        part ->
                                partition.form().inheritedFrom(part.id()) != 0
                                        && !offered.contains(
                                                partition.form().inheritedFrom(part.id())))
                .toList();
    }

    static Set<Integer> partsOf(TableDef table) {
        return Stream.concat(
                        table.constraints().stream().map(ConstraintDef::oid),
                        table.indexes().stream().map(IndexDef::oid))
                .collect(Collectors.toSet());
    }

    private void followIdentity(ColumnDef column) {
        ColumnDef own = table.column(column.name());
        if (column.identity() != ColumnDef.Identity.NONE
                || own.identity() != ColumnDef.Identity.NONE) {
            table = table.with(own.withDefault(column.defaultValue(), column.identity()));
        }
    }

    private void inherit(ConstraintDef constraint) {
        ConstraintDef own =
                table.constraints().stream()
                        .filter(each -> links.getOrDefault(each.oid(), 0) == constraint.oid())
                        .findFirst()
                        .or(
                                () ->
                                        table.constraints().stream()
                                                .filter(
                                                        each ->
                                                                !links.containsKey(each.oid())
                                                                        && isSame(
                                                                                parent,
                                                                                constraint,
                                                                                table,
                                                                                each))
                                                .findFirst())
                        .orElse(null);
        if (own == null) {
            table = copier.constraint(table, constraint);
            own = table.constraints().get(table.constraints().size() - 1);
        }
        links.put(own.oid(), constraint.oid());
        boolean check = own.rule() instanceof Rule.Check;
        if (check && !own.name().equals(constraint.name())) {
            ConstraintNames.requireUnused(table, constraint.name());
        }
        // A partition may enforce a CHECK that its parent does not.
        boolean enforced = constraint.enforced() || (check && own.enforced());
        table =
                table.with(
                        new ConstraintDef(
                                own.oid(),
                                check ? constraint.name() : own.name(),
                                own.rule(),
                                constraint.timing(),
                                enforced && (constraint.validated() || own.validated()),
                                enforced));
    }

    /** Whether a table's constraint can stand for one of its parent's that has no index. */
    static boolean isSame(
            TableDef parent, ConstraintDef constraint, TableDef table, ConstraintDef own) {
        if (constraint.rule() instanceof Rule.Check check) {
            return own.name().equals(constraint.name())
                    && own.rule()
                            .equals(
                                    new Rule.Check(
                                            PartitionTree.translate(
                                                    check.condition(), parent, table)));
        } else if (own.rule().code() != constraint.rule().code()
                || !PartitionTree.translate(constraint.rule().columns(), parent, table)
                        .equals(own.rule().columns())) {
            return false;
        } else if (constraint.rule() instanceof Rule.ForeignKey key
                && own.rule() instanceof Rule.ForeignKey other) {
            return key.parentOid() == other.parentOid()
                    && key.parentColumns().equals(other.parentColumns())
                    && key.matchFull() == other.matchFull()
                    && key.onUpdate().kind() == other.onUpdate().kind()
                    && key.onDelete().kind() == other.onDelete().kind()
                    && PartitionTree.translate(key.onDelete().columns(), parent, table)
                            .equals(other.onDelete().columns())
                    && constraint.timing() == own.timing()
                    && constraint.enforced() == own.enforced();
        }
        return true;
    }

    private void inherit(IndexDef index) {
        IndexDef own =
                table.indexes().stream()
                        .filter(
                                each ->
                                        !links.containsKey(each.oid())
                                                && !table.carries(each.oid())
                                                && PartitionTree.areAlike(
                                                        parent, index, table, each)
                                                && hasKeyFor(parent, index, table, each))
                        .findFirst()
                        .orElse(null);
        if (own == null) {
            table = copier.index(table, index);
            own = table.indexes().get(table.indexes().size() - 1);
        }
        link(parent, index, table, own, links);
    }

    /**
     * Whether a table's index belongs to a constraint, if the parent's does, and is checked at the
     * same time.
     */
    static boolean hasKeyFor(TableDef parent, IndexDef index, TableDef table, IndexDef own) {
        ConstraintDef key = parent.constraintOf(index);
        ConstraintDef ownKey = table.constraintOf(own);
        return key == null
                ? ownKey == null || ownKey.timing() == ConstraintDef.Timing.NOT_DEFERRABLE
                : ownKey != null && ownKey.timing() == key.timing();
    }

    static void link(
            TableDef parent,
            IndexDef index,
            TableDef table,
            IndexDef own,
            Map<Integer, Integer> links) {
        links.put(own.oid(), index.oid());
        ConstraintDef key = parent.constraintOf(index);
        if (key != null) {
            links.put(Objects.requireNonNull(table.constraintOf(own)).oid(), key.oid());
        }
    }
}
