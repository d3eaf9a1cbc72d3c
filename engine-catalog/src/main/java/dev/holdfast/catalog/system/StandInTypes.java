package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The types of PostgreSQL's catalog for which others serve here. */
public final class StandInTypes {

    private StandInTypes() {}

    /** The OID of the type that serves for one with this OID, which is mostly the same. */
    public static int resolve(int oid) {
        PgType type = BuiltInTypes.BY_OID.get(oid);
        String name = type == null ? "" : type.name().name().replaceFirst("^_", "");
        return type == null || resolve(name).equals(name)
                ? oid
                : BuiltInTypes.oidOf(resolve(name) + (type.isArray() ? "[]" : ""));
    }

    /**
     * The short name of the type that serves for one of {@code pg_catalog}, which is mostly its
     * own.
     */
    public static String resolve(String name) {
        return switch (name) {
            case "oid", "xid" -> "int4";
            case "char", "aclitem", "pg_node_tree" -> "text";
            default -> name;
        };
    }

    /** The same for the domains of {@code information_schema}. Null if it has none of that name. */
    public static @Nullable String resolveStandard(String name) {
        return switch (name) {
            case "cardinal_number" -> "int4";
            case "sql_identifier", "character_data", "yes_or_no" -> "text";
            case "time_stamp" -> "timestamptz";
            default -> null;
        };
    }

    /** The type that PostgreSQL declares for a column of one of the catalog's relations. */
    public static PgType declaredFor(int relation, ColumnDef column) {
        SystemView view = SystemViews.BY_OID.get(relation);
        int oid = column.type().oid();
        if (relation == SystemTables.CONSTRAINT.oid()) {
            oid =
                    switch (column.name()) {
                        case "conbin" -> BuiltInTypes.oidOf("pg_node_tree");
                        case "conname" -> TypeKind.NAME.oid();
                        case "contype", "confupdtype", "confdeltype", "confmatchtype" ->
                                TypeKind.CODE.oid();
                        default ->
                                oid == SqlType.INTEGER.oid()
                                        ? SqlType.OID.oid()
                                        : oid == SqlType.arrayOf(SqlType.INTEGER).oid()
                                                ? BuiltInTypes.oidOf("oid[]")
                                                : oid;
                    };
        } else if (view != null) {
            oid =
                    view.declaredTypes()
                            .get(
                                    view.storedColumns().stream()
                                            .filter(
                                                    each ->
                                                            each.name().equals(column.name())
                                                                    && each.type()
                                                                            .equals(column.type()))
                                            .findFirst()
                                            .orElseThrow()
                                            .id());
        }
        return Objects.requireNonNull(BuiltInTypes.BY_OID.get(oid));
    }
}
