package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * The rules of a single row of a partitioned table: it must have a partition, and obey that
 * partition's rules. The root's own rules run first, on the whole batch. A partition has them too,
 * and runs them again only if they have found something, so that the error names it.
 */
public final class PartitionEnforcer implements RowEnforcer {
    /**
     * What follows from one version of the catalog. The rules of each partition are compiled when a
     * row first comes to it.
     */
    private record Tree(
            WeakReference<Catalog> catalog,
            PartitionRouter router,
            Map<PartitionRouter, LeafRules> rules) {}

    /** {@code own} has those that do not come from the root. */
    private record LeafRules(List<RowEnforcer> all, List<RowEnforcer> own) {}

    public static final String NAME = "partition constraint";

    private final TableDef table;
    private final List<Integer> columns;
    private final List<RowEnforcer> rootRules;
    private final Function<TableDef, List<RowEnforcer>> rulesOf;
    private volatile @Nullable Tree tree;

    /** {@code table} is a root, or a window on one. */
    public PartitionEnforcer(
            TableDef table,
            List<RowEnforcer> rootRules,
            Function<TableDef, List<RowEnforcer>> rulesOf) {
        this.table = table;
        this.columns = table.columns().stream().map(ColumnDef::id).toList();
        this.rootRules = rootRules;
        this.rulesOf = rulesOf;
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public List<Integer> columns() {
        return columns;
    }

    @Override
    public void check(Batch rows, Vector spare, Violations found) {
        Catalog catalog = found.context().catalog();
        Tree known = treeIn(catalog);
        Violations ofRoot = found.aside();
        rootRules.forEach(rule -> rule.check(rows, spare, ofRoot));
        route(known.router, rows, found)
                .forEach(
                        (place, indexes) -> {
                            boolean outside =
                                    table.isWindow() && !place.isWithin(table.form().window());
                            if (outside || place.table.isPartitioned()) {
                                found.enter(Violations.Stage.RULE, new Placement(place, outside));
                                found.add(indexes, new Placement(place, outside), rows);
                                return;
                            }
                            LeafRules rules =
                                    known.rules.computeIfAbsent(
                                            place, leaf -> rulesOf(leaf.table, catalog));
                            for (RowEnforcer rule : ofRoot.isEmpty() ? rules.own : rules.all) {
                                Violations ofLeaf = found.aside();
                                rule.check(asRowsOf(place.table, rows), spare, ofLeaf);
                                found.enter(
                                        Violations.Stage.RULE,
                                        new Translated(
                                                rule,
                                                PartitionTree.translate(
                                                        rule.columns(), place.table, table)));
                                ofLeaf.groups()
                                        .forEach(
                                                group ->
                                                        found.add(
                                                                RoaringBitmap.and(
                                                                        group.indexes(), indexes),
                                                                group.error()));
                            }
                        });
    }

    private Map<PartitionRouter, RoaringBitmap> route(
            PartitionRouter router, Batch rows, Violations found) {
        Map<PartitionRouter, RoaringBitmap> places = new HashMap<>();
        Interpreter values = new Interpreter(found.context(), rows);
        for (int row = 0; row < rows.size(); row++) {
            try {
                places.computeIfAbsent(router.route(values, row), place -> new RoaringBitmap())
                        .add(row);
            } catch (SqlException e) {
                if (!e.blamesValue()) {
                    throw e;
                }
                found.add(row, e.withOffence(found.row(rows, row).offence(table, name(), columns)));
            }
        }
        return places;
    }

    @SuppressWarnings("ReferenceEquality") // A catalog's identity is its version.
    private Tree treeIn(Catalog catalog) {
        Tree known = tree;
        if (known == null || known.catalog.get() != catalog) {
            known =
                    new Tree(
                            new WeakReference<>(catalog),
                            new PartitionRouter(catalog, catalog.table(table.oid())),
                            new ConcurrentHashMap<>());
            tree = known;
        }
        return known;
    }

    private LeafRules rulesOf(TableDef leaf, Catalog catalog) {
        Set<String> ofRoot = new HashSet<>();
        for (ConstraintDef constraint : leaf.constraints()) {
            int origin = new PartitionTree(catalog).origin(leaf, constraint.oid());
            if (table.constraints().stream()
                    .anyMatch(
                            each ->
                                    each.oid() == origin
                                            && each.enforced()
                                            && !table.carries(origin))) {
                ofRoot.add(constraint.name());
            }
        }
        // The root computes its own indexes later, for the rows that enter them.
        List<RowEnforcer> all =
                rulesOf.apply(leaf).stream()
                        .filter(
                                rule ->
                                        !(rule instanceof IndexExpressionEnforcer computed
                                                && new PartitionTree(catalog)
                                                                .rootIndexFor(
                                                                        leaf, computed.index())
                                                        != null))
                        .toList();
        return new LeafRules(
                all, all.stream().filter(rule -> !ofRoot.contains(rule.name())).toList());
    }

    private Batch asRowsOf(TableDef partition, Batch rows) {
        Batch same = new Batch(partition.width());
        partition
                .columns()
                .forEach(
                        column ->
                                same.put(
                                        column.id(),
                                        rows.column(table.column(column.name()).id())));
        return same.resize(rows.size());
    }

    @Override
    public SqlException explain(OffendingRow row) {
        return SqlState.CHECK_VIOLATION
                .error(
                        "new row for relation \""
                                + table.name()
                                + "\" violates partition constraint")
                .withFields(fieldsOf(table))
                .withOffence(row.offence(table, name(), columns));
    }

    @Override
    public String existingRowsMessage() {
        return "partition constraint of relation \"" + table.name() + "\" is violated by some row";
    }

    /** The error of a row that does not meet the bound of the partition which a window shows. */
    public static SqlException outside(TableDef window, List<Integer> key, OffendingRow row) {
        return misplaced(
                "new row for relation \"" + window.name() + "\" violates partition constraint",
                window,
                key,
                row);
    }

    private static SqlException misplaced(
            String message, TableDef table, List<Integer> key, OffendingRow row) {
        return SqlState.CHECK_VIOLATION
                .error(message)
                .withFields(fieldsOf(table))
                .withDetail(
                        "Partition key of the failing row contains "
                                + row.describe(table, key)
                                + ".")
                .withOffence(row.offence(table, NAME, key));
    }

    /** A partition's rule, with the ids that its columns have in the root. */
    private record Translated(RowEnforcer rule, List<Integer> columns) implements Enforcer {
        @Override
        public String name() {
            return rule.name();
        }

        @Override
        public SqlException explain(OffendingRow row) {
            return rule.explain(row);
        }

        @Override
        public String existingRowsMessage() {
            return rule.existingRowsMessage();
        }
    }

    /**
     * The rule that a row breaks when it gets no further than {@code place}, or lies {@code
     * outside} the partition that was named.
     */
    private final class Placement implements Enforcer {
        private final PartitionRouter place;
        private final boolean outside;

        Placement(PartitionRouter place, boolean outside) {
            this.place = place;
            this.outside = outside;
        }

        @Override
        public String name() {
            return PartitionEnforcer.this.name();
        }

        @Override
        public List<Integer> columns() {
            return place.columnsRead();
        }

        @Override
        public SqlException explain(OffendingRow row) {
            return outside
                    ? outside(table, columns(), row)
                    : misplaced(
                            "no partition of relation \"" + place.table.name() + "\" found for row",
                            table,
                            columns(),
                            row);
        }

        @Override
        public String existingRowsMessage() {
            return PartitionEnforcer.this.existingRowsMessage();
        }
    }

    /** A partition's bounds are no constraint that a client could look up. */
    private static Map<String, String> fieldsOf(TableDef table) {
        return Map.of("schema", table.qualifiedName().schema(), "table", table.name());
    }
}
