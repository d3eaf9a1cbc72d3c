package dev.holdfast.catalog.system;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.PartitionBound;
import dev.holdfast.catalog.schema.PartitionKey;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TableForm;
import java.util.Locale;

/** The rows of the catalog's relations about partitions and materialized views. */
final class TableFormViews {
    private TableFormViews() {}

    static void inheritance(Catalog catalog, SystemView.Sink rows) {
        for (TableDef table : catalog.declaredTables()) {
            TableForm.Parent parent = table.form().parent();
            if (parent != null) {
                rows.add(table.oid(), parent.oid(), 1, false);
                for (IndexDef index : table.indexes()) {
                    if (parent.inherited().containsKey(index.oid())) {
                        rows.add(index.oid(), table.form().inheritedFrom(index.oid()), 1, false);
                    }
                }
            }
        }
    }

    static void partitionedTables(Catalog catalog, SystemView.Sink rows) {
        for (TableDef table : catalog.declaredTables()) {
            PartitionKey key = table.form().key();
            if (key != null) {
                rows.add(
                        table.oid(),
                        key.strategy().name().substring(0, 1).toLowerCase(Locale.ROOT),
                        key.terms().size(),
                        catalog.partitionsOf(table.oid()).stream()
                                .filter(
                                        each ->
                                                PartitionTree.boundOf(each)
                                                        instanceof PartitionBound.Default)
                                .mapToInt(TableDef::oid)
                                .findFirst()
                                .orElse(0),
                        key.terms().stream()
                                .map(
                                        term ->
                                                term instanceof Expr.Column column
                                                        ? column.position() + 1
                                                        : 0)
                                .toList());
            }
        }
    }

    static void materializedViews(Catalog catalog, SystemView.Sink rows) {
        for (TableDef table : catalog.declaredTables()) {
            TableForm.Materialization query = table.form().query();
            if (query != null) {
                rows.add(
                        table.qualifiedName().schema(),
                        table.name(),
                        !table.indexes().isEmpty(),
                        query.populated(),
                        query.source().text());
            }
        }
    }
}
