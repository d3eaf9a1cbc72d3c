package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.Oids;
import java.util.List;
import java.util.TreeSet;

/**
 * The rows of {@code information_schema} about the database, its schemas, its tables and its views.
 */
final class StandardObjects {
    private static final int LONGEST_NAME = 63;
    private static final int MOST_COLUMNS = 1600;

    private StandardObjects() {}

    /** The tables and views. The standard knows no materialized views. */
    static List<Definition> relations(Catalog catalog) {
        return RelationRows.all(catalog).stream()
                .filter(
                        each ->
                                each instanceof TableDef table
                                        ? table.form().query() == null
                                        : each.kindCode() == 'v')
                .toList();
    }

    static void database(Rows rows) {
        rows.add().set("catalog_name", rows.database());
    }

    static void schemas(Rows rows) {
        for (String name : Oids.schemas(rows.catalog()).values()) {
            rows.add()
                    .set("catalog_name", rows.database())
                    .set("schema_name", name)
                    .set("schema_owner", rows.owner());
        }
    }

    static void tables(Rows rows) {
        for (Definition relation : relations(rows.catalog())) {
            rows.add()
                    .name("table", relation)
                    .set(
                            "table_type",
                            SchemaDef.isTemporary(relation)
                                    ? "LOCAL TEMPORARY"
                                    : relation instanceof TableDef ? "BASE TABLE" : "VIEW")
                    .set("is_insertable_into", isWritable(relation))
                    .set("is_typed", false);
        }
    }

    static boolean isWritable(Definition relation) {
        return relation instanceof TableDef table && !table.isSystem();
    }

    static void views(Rows rows) {
        for (ViewDef view : rows.catalog().all(ViewDef.class)) {
            List<TriggerRule.Event> replaced =
                    TriggerDef.on(rows.catalog(), view.asTable()).stream()
                            .filter(trigger -> trigger.time() == TriggerDef.Time.INSTEAD_OF)
                            .flatMap(trigger -> trigger.rule().events().stream())
                            .toList();
            rows.add()
                    .name("table", view)
                    .set("view_definition", view.text())
                    .set("check_option", "NONE")
                    .set("is_updatable", false)
                    .set("is_insertable_into", false)
                    .set("is_trigger_updatable", replaced.contains(TriggerRule.Event.UPDATE))
                    .set("is_trigger_deletable", replaced.contains(TriggerRule.Event.DELETE))
                    .set("is_trigger_insertable_into", replaced.contains(TriggerRule.Event.INSERT));
        }
    }

    static void characterSets(Rows rows) {
        rows.add()
                .set("character_set_name", "UTF8")
                .set("character_repertoire", "UCS")
                .set("form_of_use", "UTF8")
                .name("default_collate", new QualifiedName(QualifiedName.SYSTEM, "C"));
    }

    static void collations(Rows rows) {
        for (String name : new TreeSet<>(Oids.COLLATIONS.keySet())) {
            rows.add()
                    .name("collation", new QualifiedName(QualifiedName.SYSTEM, name))
                    .setIfPresent("pad_attribute", "NO PAD")
                    .setIfPresent("character_set_name", "UTF8");
        }
    }

    /** The numbers and names of the items are the standard's. */
    static void implementation(Rows rows) {
        item(rows, 10_003, "CATALOG NAME").set("character_value", "Y");
        item(rows, 17, "DBMS NAME").set("character_value", "Holdfast");
        item(rows, 18, "DBMS VERSION")
                .set("character_value", rows.context().setting("server_version"));
        item(rows, 26, "DEFAULT TRANSACTION ISOLATION")
                .set("integer_value", 2)
                .set("comments", "READ COMMITTED");
        item(rows, 28, "IDENTIFIER CASE").set("integer_value", 3);
        item(rows, 85, "NULL COLLATION").set("integer_value", 0);
        item(rows, 46, "TRANSACTION CAPABLE").set("integer_value", 2);
    }

    private static Row item(Rows rows, int id, String name) {
        return rows.add().set("implementation_info_id", id).set("implementation_info_name", name);
    }

    static void sizes(Rows rows) {
        size(rows, 34, "MAXIMUM CATALOG NAME LENGTH", LONGEST_NAME);
        size(rows, 32, "MAXIMUM SCHEMA NAME LENGTH", LONGEST_NAME);
        size(rows, 35, "MAXIMUM TABLE NAME LENGTH", LONGEST_NAME);
        size(rows, 30, "MAXIMUM COLUMN NAME LENGTH", LONGEST_NAME);
        size(rows, 10_005, "MAXIMUM IDENTIFIER LENGTH", LONGEST_NAME);
        size(rows, 101, "MAXIMUM COLUMNS IN TABLE", MOST_COLUMNS);
    }

    private static void size(Rows rows, int id, String name, int value) {
        rows.add().set("sizing_id", id).set("sizing_name", name).set("supported_value", value);
    }
}
