package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.TypeKind;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The sizes of relations: the bytes of their pages, in memory or on disk. The root of a partition
 * tree has all its rows.
 */
public final class SizeFunctions {
    private static final List<String> UNITS = List.of("bytes", "kB", "MB", "GB", "TB", "PB");

    private SizeFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String given : List.of("int4", "text")) {
            family.volatileFunction("pg_relation_size(" + given + ") int8", "ofRelation");
            family.volatileFunction("pg_table_size(" + given + ") int8", "ofRelation");
            family.volatileFunction("pg_indexes_size(" + given + ") int8", "ofIndexes");
            family.volatileFunction("pg_total_relation_size(" + given + ") int8", "total");
            family.volatileFunction("pg_database_size(" + given + ") int8", "ofDatabase");
        }
        family.immutable("pg_size_pretty(int8) text", "pretty");
        family.immutable("pg_size_pretty(numeric) text", "pretty");
    }

    public static @Nullable Long ofRelation(EvalContext context, Object given) {
        int oid = DefinitionFunctions.relation(context, given);
        Catalog catalog = context.catalog();
        TableDef indexed = catalog.tableOfIndex(oid);
        if (indexed != null) {
            IndexDef index = indexed.index(oid);
            return index.isStored() && !indexed.isPartition()
                    ? context.storedBytes(indexed, index.storeId())
                    : 0;
        } else if (catalog.find(oid) instanceof TableDef table) {
            return table.isPartition() ? 0 : context.storedBytes(table, null);
        }
        return context.objectNames().nameOf(TypeKind.REGCLASS, oid) == null
                ? null
                : Long.valueOf(0);
    }

    /** Those of its foreign keys are included. */
    public static @Nullable Long ofIndexes(EvalContext context, Object given) {
        if (context.catalog().find(DefinitionFunctions.relation(context, given))
                        instanceof TableDef table
                && !table.isPartition()) {
            return table.storedIndexes().keySet().stream()
                    .mapToLong(id -> context.storedBytes(table, id))
                    .sum();
        }
        return ofRelation(context, given) == null ? null : Long.valueOf(0);
    }

    public static @Nullable Long total(EvalContext context, Object given) {
        Long own = ofRelation(context, given);
        return own == null
                ? null
                : Long.valueOf(own + Objects.requireNonNull(ofIndexes(context, given)));
    }

    /** A session can measure only its own database, and gets NULL for another. */
    public static @Nullable Long ofDatabase(EvalContext context, Object given) {
        if (given instanceof String name && !context.databases().contains(name)) {
            throw SqlState.INVALID_CATALOG_NAME.error("database \"" + name + "\" does not exist");
        } else if (!given.equals(context.database())
                && !given.equals(Oids.named(context.database()))) {
            return null;
        }
        return context.catalog().all(TableDef.class).stream()
                .mapToLong(table -> Objects.requireNonNull(total(context, table.oid())))
                .sum();
    }

    public static String pretty(long bytes) {
        return pretty(BigDecimal.valueOf(bytes));
    }

    /** In the first unit of which it has fewer than 10,240, rounded half away from zero. */
    public static String pretty(BigDecimal bytes) {
        BigDecimal size = bytes;
        int unit = 0;
        while (size.abs().compareTo(BigDecimal.valueOf(10_240)) >= 0 && unit < UNITS.size() - 1) {
            size = bytes.divide(BigDecimal.valueOf(1024).pow(++unit), 0, RoundingMode.HALF_UP);
        }
        return size.toPlainString() + " " + UNITS.get(unit);
    }
}
