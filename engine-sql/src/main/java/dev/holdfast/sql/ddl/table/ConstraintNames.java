package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.List;

/** Names constraints and indexes as PostgreSQL does. */
public final class ConstraintNames {
    private ConstraintNames() {}

    /** A name that no constraint or relation of the table's schema has. */
    static String free(Catalog catalog, TableDef table, List<String> columns, String label) {
        return Names.generate(
                table.name(),
                String.join("_", columns),
                label,
                name -> {
                    QualifiedName qualified = table.qualifiedName().sibling(name);
                    return table.findConstraint(name) != null
                            || table.claimedNames().contains(qualified)
                            || catalog.find(qualified) != null
                            || !catalog.constraintsNamed(qualified).isEmpty();
                });
    }

    public static String requireUnused(TableDef table, String name) {
        if (table.findConstraint(name) != null) {
            throw SqlState.DUPLICATE_OBJECT.error(
                    "constraint \""
                            + name
                            + "\" for relation \""
                            + table.name()
                            + "\" already exists");
        }
        return name;
    }

    public static SqlException relationExists(String name) {
        return SqlState.DUPLICATE_TABLE.error("relation \"" + name + "\" already exists");
    }
}
