package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.system.SystemColumns;
import java.util.List;
import java.util.stream.Stream;

/**
 * The rows of {@code information_schema} about privileges. The one role has them all, on all that
 * users have made.
 */
final class StandardPrivileges {
    private static final List<String> OF_COLUMNS =
            List.of("INSERT", "SELECT", "UPDATE", "REFERENCES");
    private static final List<String> OF_TABLES =
            List.of("INSERT", "SELECT", "UPDATE", "DELETE", "TRUNCATE", "REFERENCES", "TRIGGER");

    private StandardPrivileges() {}

    static void roles(Rows rows) {
        rows.add().set("role_name", rows.owner());
    }

    static void tables(Rows rows) {
        for (Definition relation : relations(rows)) {
            OF_TABLES.forEach(
                    privilege ->
                            grant(rows, privilege)
                                    .name("table", relation)
                                    .set("with_hierarchy", privilege.equals("SELECT")));
        }
    }

    static void columns(Rows rows) {
        for (Definition relation : relations(rows)) {
            for (ColumnDef column : SystemColumns.of(relation)) {
                OF_COLUMNS.forEach(
                        privilege ->
                                grant(rows, privilege)
                                        .name("table", relation)
                                        .set("column_name", column.name()));
            }
        }
    }

    static void routines(Rows rows) {
        for (RoutineDef routine : rows.catalog().all(RoutineDef.class)) {
            grant(rows, "EXECUTE")
                    .name("specific", RoutineRows.specificName(routine))
                    .name("routine", routine);
        }
    }

    static void types(Rows rows) {
        Stream.concat(relations(rows).stream(), rows.catalog().all(CompositeDef.class).stream())
                .forEach(type -> grant(rows, "TYPE USAGE").name("udt", type));
    }

    static void usage(Rows rows) {
        for (Definition object : rows.catalog().definitions()) {
            if (object instanceof DomainDef || object instanceof SequenceDef) {
                grant(rows, "USAGE")
                        .name("object", object)
                        .set("object_type", object instanceof DomainDef ? "DOMAIN" : "SEQUENCE");
            }
        }
    }

    private static List<Definition> relations(Rows rows) {
        return StandardObjects.relations(rows.catalog()).stream()
                .filter(each -> !each.qualifiedName().isSystem())
                .toList();
    }

    private static Row grant(Rows rows, String privilege) {
        return rows.add()
                .set("grantor", rows.owner())
                .set("grantee", rows.owner())
                .set("privilege_type", privilege)
                .set("is_grantable", true);
    }
}
