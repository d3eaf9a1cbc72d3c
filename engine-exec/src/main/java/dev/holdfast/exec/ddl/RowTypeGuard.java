package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TypeDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.TypeRefresh;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.UserType;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Refuses the definitions that would make a row type ambiguous, unstorable or out of date. */
final class RowTypeGuard {
    private RowTypeGuard() {}

    static void check(@Nullable Definition old, Definition definition, Catalog catalog) {
        QualifiedName name = definition.qualifiedName();
        if (definition instanceof CompositeDef && catalog.find(name) != null) {
            throw SqlState.DUPLICATE_OBJECT.error("type \"" + name.name() + "\" already exists");
        }
        if (definition.nameSpace() == Definition.NameSpace.RELATION
                && catalog.find(Definition.NameSpace.TYPE, name) instanceof CompositeDef) {
            throw SqlState.DUPLICATE_TABLE.error("relation \"" + name.name() + "\" already exists");
        }
        if (definition instanceof ViewDef view) {
            for (int i = 0; i < view.columnNames().size(); i++) {
                requireNamed(view.columnNames().get(i), view.columnTypes().get(i));
            }
        }
        if (!(definition instanceof TableDef table)) {
            return;
        }
        for (ColumnDef column : table.columns()) {
            requireNamed(column.name(), column.type());
            if (contains(column.type(), table.oid())) {
                throw memberOfItself(table);
            }
        }
        if (old instanceof TableDef before && !before.rowType().equals(table.rowType())) {
            requireUnused(before, catalog);
        }
    }

    /** Whether the type is the row type with that OID, or has it among its parts. */
    static boolean contains(SqlType type, int oid) {
        UserType named = type.userType();
        return (named != null && named.oid() == oid)
                || (type.isArray() && contains(type.element(), oid))
                || type.fields().stream().anyMatch(field -> contains(field.type(), oid));
    }

    static SqlException memberOfItself(Definition type) {
        return SqlState.INVALID_TABLE_DEFINITION.error(
                "composite type " + type.name() + " cannot be made a member of itself");
    }

    /** A view is bound anew at each use, so only tables and types keep a copy of the row type. */
    private static void requireUnused(TableDef table, Catalog catalog) {
        for (Dependency dependency : catalog.dependenciesOn(Set.of(table.oid()))) {
            Definition user = catalog.get(dependency.dependent().oid());
            if (dependency.target().equals(Part.whole(table.oid()))
                    && (user instanceof TableDef || user instanceof TypeDef)
                    && TypeRefresh.mentionsRowType(user, table, catalog)) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "cannot alter table \""
                                + table.name()
                                + "\" because "
                                + user.kindName()
                                + " \""
                                + user.name()
                                + "\" uses its row type");
            }
        }
    }

    private static void requireNamed(String column, SqlType declared) {
        SqlType type = declared.isArray() ? declared.element() : declared;
        if (type.isRecord() && type.userType() == null) {
            throw SqlState.INVALID_TABLE_DEFINITION.error(
                    "column \"" + column + "\" has pseudo-type " + declared);
        }
    }
}
