package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.PartitionBound;
import dev.holdfast.catalog.schema.PartitionKey;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TableForm;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.catalog.system.PgType;
import dev.holdfast.catalog.system.SystemView;
import dev.holdfast.catalog.text.PartitionText;
import dev.holdfast.exec.expr.function.DefinitionFunctions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of {@code pg_class}, and of the other relations about tables and views. */
final class RelationRows {
    /** As {@code reltuples} says it of a relation that was never analyzed. */
    private static final int UNCOUNTED = -1;

    private RelationRows() {}

    /** All that {@code pg_class} lists but the indexes. A table is as it was declared. */
    static List<Definition> all(Catalog catalog) {
        return catalog.withBuiltIn().stream()
                .filter(
                        each ->
                                each.nameSpace() == Definition.NameSpace.RELATION
                                        || each instanceof CompositeDef)
                .map(each -> each instanceof TableDef table ? table.declared() : each)
                .toList();
    }

    /** The view, or the source of the materialized view, that a relation is. */
    static @Nullable ViewDef queryOf(Definition relation) {
        return relation instanceof TableDef table && table.form().query() != null
                ? table.form().query().source()
                : relation instanceof ViewDef view ? view : null;
    }

    static void relations(Rows rows) {
        for (Definition relation : all(rows.catalog())) {
            List<ColumnDef> columns = AttributeRows.columnsOf(relation);
            Row row =
                    add(rows, relation, relation.oid(), relation.name())
                            .set("relkind", relation.kindCode())
                            .set("relnatts", columns.size())
                            .set("relhasrules", queryOf(relation) != null)
                            .set(
                                    "reltype",
                                    relation instanceof SequenceDef
                                                    || relation instanceof SystemView
                                            ? 0
                                            : relation.oid());
            if (relation instanceof TableDef table) {
                table(rows, row, table);
            } else if (relation instanceof ViewDef view) {
                row.set("relhastriggers", hasTriggers(rows.catalog(), view.asTable()));
            }
        }
    }

    private static Row add(Rows rows, Definition owner, int oid, String name) {
        return rows.add()
                .set("oid", oid)
                .set("relname", name)
                .set("relnamespace", Oids.schemaOf(rows.catalog(), owner))
                .set("relowner", Oids.OWNER)
                .set("relpersistence", SchemaDef.isTemporary(owner) ? "t" : "p")
                .set("reltuples", UNCOUNTED)
                .set("relispopulated", true)
                .set("relreplident", "n");
    }

    private static void table(Rows rows, Row row, TableDef table) {
        Catalog catalog = rows.catalog();
        TableForm form = table.form();
        TableDef stored = catalog.table(table.oid());
        boolean hasPartitions =
                table.isPartitioned() && !catalog.partitionsOf(table.oid()).isEmpty();
        row.set("relkind", form.relkind())
                .set(
                        "relnatts",
                        table.width() - (stored.storedColumns().size() - table.columns().size()))
                .set("relam", table.isPartitioned() ? 0 : IndexRows.method(IndexRows.TABLE_METHOD))
                .set("relfilenode", table.isPartitioned() ? 0 : table.storeId())
                .set("relhasindex", !table.indexes().isEmpty())
                .set(
                        "relchecks",
                        table.constraints().stream()
                                .filter(each -> each.rule() instanceof Rule.Check)
                                .count())
                .set("relhastriggers", hasTriggers(catalog, table))
                .set("relhassubclass", hasPartitions)
                .set("relispopulated", form.query() == null || form.query().populated())
                .set("relreplident", "d")
                .set("relispartition", table.isPartition())
                .set(
                        "relpartbound",
                        form.parent() == null ? null : PartitionText.bound(form.parent().bound()));
        for (IndexDef index : table.indexes()) {
            add(rows, table, index.oid(), index.name())
                    .set("relkind", table.isPartitioned() ? "I" : "i")
                    .set("relam", IndexRows.method(index.shape().method()))
                    .set("relnatts", index.shape().terms().size() + index.shape().included().size())
                    .set("relhassubclass", hasPartitions)
                    .set("relispartition", form.inheritedFrom(index.oid()) != 0);
        }
    }

    /**
     * PostgreSQL enforces foreign keys and deferrable keys with triggers, and psql looks for them
     * only if it is told so.
     */
    private static boolean hasTriggers(Catalog catalog, TableDef table) {
        return !TriggerDef.on(catalog, table).isEmpty()
                || !catalog.referencesTo(table.oid()).isEmpty()
                || table.constraints().stream()
                        .anyMatch(
                                each ->
                                        each.rule() instanceof Rule.ForeignKey
                                                || each.timing()
                                                        != ConstraintDef.Timing.NOT_DEFERRABLE);
    }

    static void inheritance(Rows rows) {
        for (TableDef table : rows.catalog().declaredTables()) {
            TableForm.Parent parent = table.form().parent();
            if (parent != null) {
                rows.add()
                        .set("inhrelid", table.oid())
                        .set("inhparent", parent.oid())
                        .set("inhseqno", 1);
                for (IndexDef index : table.indexes()) {
                    if (parent.inherited().containsKey(index.oid())) {
                        rows.add()
                                .set("inhrelid", index.oid())
                                .set("inhparent", table.form().inheritedFrom(index.oid()))
                                .set("inhseqno", 1);
                    }
                }
            }
        }
    }

    static void partitionedTables(Rows rows) {
        Catalog catalog = rows.catalog();
        for (TableDef table : catalog.declaredTables()) {
            PartitionKey key = table.form().key();
            if (key != null) {
                String method =
                        key.strategy().name().equals("HASH")
                                ? "hash"
                                : IndexDef.Shape.DEFAULT_METHOD;
                rows.add()
                        .set("partrelid", table.oid())
                        .set("partstrat", Character.toLowerCase(key.strategy().name().charAt(0)))
                        .set("partnatts", key.terms().size())
                        .set(
                                "partdefid",
                                catalog.partitionsOf(table.oid()).stream()
                                        .filter(
                                                each ->
                                                        PartitionTree.boundOf(each)
                                                                instanceof PartitionBound.Default)
                                        .mapToInt(TableDef::oid)
                                        .findFirst()
                                        .orElse(0))
                        .set("partattrs", key.terms().stream().map(IndexRows::number).toList())
                        .set(
                                "partclass",
                                key.terms().stream()
                                        .map(
                                                term ->
                                                        IndexRows.OperatorClass.of(
                                                                        method,
                                                                        new IndexDef.Term(term, ""))
                                                                .oid())
                                        .toList())
                        .set(
                                "partcollation",
                                key.terms().stream()
                                        .map(term -> PgType.of(catalog, term.type()).collation())
                                        .toList())
                        .set("partexprs", IndexRows.expressions(catalog, table, key.terms()));
            }
        }
    }

    static void rules(Rows rows) {
        for (Definition relation : rows.catalog().definitions()) {
            ViewDef query = queryOf(relation);
            if (query != null) {
                rows.add()
                        .set("oid", Oids.ruleOf(relation.oid()))
                        .set("rulename", "_RETURN")
                        .set("ev_class", relation.oid())
                        .set("ev_type", "1")
                        .set("ev_enabled", "O")
                        .set("is_instead", true)
                        .set("ev_qual", "<>")
                        .set("ev_action", query.text());
            }
        }
    }

    static void tables(Rows rows) {
        for (TableDef table : rows.catalog().declaredTables()) {
            if (table.form().query() == null) {
                listed(rows, table, "table")
                        .set("hasindexes", !table.indexes().isEmpty())
                        .set("hasrules", false)
                        .set("hastriggers", hasTriggers(rows.catalog(), table))
                        .set("rowsecurity", false);
            }
        }
    }

    static void views(Rows rows) {
        for (Definition relation : rows.catalog().withBuiltIn()) {
            if (relation.kindCode() == 'v') {
                listed(rows, relation, "view")
                        .set(
                                "definition",
                                DefinitionFunctions.view(rows.context(), relation.oid()));
            }
        }
    }

    static void materializedViews(Rows rows) {
        for (TableDef table : rows.catalog().declaredTables()) {
            TableForm.Materialization query = table.form().query();
            if (query != null) {
                listed(rows, table, "matview")
                        .set("hasindexes", !table.indexes().isEmpty())
                        .set("ispopulated", query.populated())
                        .set("definition", DefinitionFunctions.view(rows.context(), table.oid()));
            }
        }
    }

    /** Accesses are not counted, so the counts are NULL. */
    static void statistics(Rows rows) {
        for (TableDef table : rows.catalog().declaredTables()) {
            if (!table.isSystem()) {
                rows.add()
                        .set("relid", table.oid())
                        .set("schemaname", table.qualifiedName().schema())
                        .set("relname", table.name());
            }
        }
    }

    /** A row of one of the views that name a relation and its owner. */
    static Row listed(Rows rows, Definition relation, String kind) {
        return rows.add()
                .set("schemaname", relation.qualifiedName().schema())
                .set(kind + "name", relation.name())
                .set(kind + "owner", rows.owner());
    }
}
