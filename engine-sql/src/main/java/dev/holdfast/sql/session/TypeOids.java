package dev.holdfast.sql.session;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TypeDef;
import dev.holdfast.catalog.system.StandInTypes;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.sql.bind.scope.BindContext;
import org.jspecify.annotations.Nullable;

/** Finds types by their OIDs in {@code pg_type}. */
public final class TypeOids {
    private static final int VOID = 2278;
    private static final int OID = 26;
    private static final int OID_ARRAY = 1028;

    private TypeOids() {}

    /** The OID 0 is UNKNOWN. */
    public static SqlType resolve(int oid, Catalog catalog) {
        if (oid == 0 || oid == SqlType.UNKNOWN.oid()) {
            return SqlType.UNKNOWN;
        } else if (oid == VOID) {
            return BindContext.VOID_PARAMETER;
        }
        // A parameter may go into a table, where oid means integer. pgjdbc declares it for the NULL
        // of a BLOB or a CLOB.
        if (oid == OID || oid == OID_ARRAY) {
            return oid == OID ? SqlType.INTEGER : SqlType.arrayOf(SqlType.INTEGER);
        }
        for (TypeKind kind : TypeKind.values()) {
            SqlType found = kind.isConcrete() ? itselfOrItsArray(SqlType.of(kind), oid) : null;
            if (found != null) {
                return found;
            }
        }
        for (Definition definition : catalog.definitions()) {
            SqlType found =
                    definition instanceof TypeDef type
                            ? itselfOrItsArray(type.type(), oid)
                            : definition instanceof TableDef table
                                    ? itselfOrItsArray(table.rowType(), oid)
                                    : null;
            if (found != null) {
                return found;
            }
        }
        if (StandInTypes.resolve(oid) != oid) {
            return resolve(StandInTypes.resolve(oid), catalog);
        }
        throw SqlState.UNDEFINED_OBJECT.error(
                "type with OID " + Integer.toUnsignedString(oid) + " does not exist");
    }

    /** The type as it is now, if it is one that ALTER can change. */
    static SqlType current(SqlType type, Catalog catalog) {
        return (type.isArray() ? type.element() : type).userType() == null && !type.hasDomain()
                ? type
                : resolve(type.oid(), catalog);
    }

    private static @Nullable SqlType itselfOrItsArray(SqlType type, int oid) {
        if (type.oid() == oid) {
            return type;
        }
        return !type.isArray() && SqlType.arrayOf(type).oid() == oid ? SqlType.arrayOf(type) : null;
    }
}
