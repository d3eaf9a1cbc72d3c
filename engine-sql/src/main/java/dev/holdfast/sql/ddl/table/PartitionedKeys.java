package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.KeyOperator;

/** The limit that partitioning sets on keys and exclusions. */
public final class PartitionedKeys {
    private PartitionedKeys() {}

    /**
     * Rows that share a key must share a partition, since PostgreSQL indexes each partition by
     * itself.
     */
    public static void requireInEveryKey(TableDef table) {
        for (IndexDef index : table.indexes()) {
            if (index.isRule() && table.isPartitioned() && !table.carries(index.oid())) {
                PartitionTree.keyOf(table).terms().forEach(term -> requireIn(table, index, term));
            }
        }
    }

    private static void requireIn(TableDef table, IndexDef index, Expr term) {
        ConstraintDef key = table.constraintOf(index);
        char code = key == null ? 'u' : key.rule().code();
        String kind = code == 'p' ? "PRIMARY KEY" : code == 'x' ? "EXCLUDE" : "UNIQUE";
        if (!(term instanceof Expr.Column column)) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("unsupported " + kind + " constraint with partition key definition")
                    .withDetail(
                            kind
                                    + " constraints cannot be used when partition keys include expressions.");
        }
        for (int i = 0; i < index.columns().size(); i++) {
            if (index.columns().get(i) == column.position()
                    && (!index.isExclusion() || index.operators().get(i) == KeyOperator.EQUAL)) {
                return;
            }
        }
        throw SqlState.FEATURE_NOT_SUPPORTED
                .error(
                        kind
                                + " constraint on partitioned table must include all partitioning columns")
                .withDetail(
                        kind
                                + " constraint on table \""
                                + table.name()
                                + "\" lacks column \""
                                + table.column(column.position()).name()
                                + "\" which is part of the partition key.");
    }
}
