package dev.holdfast.catalog.system;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TableForm;
import dev.holdfast.catalog.text.PartitionText;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The computed relations of {@code pg_catalog}, under PostgreSQL's OIDs where it has fixed ones.
 */
final class PgCatalog {
    static final List<SystemView> ALL =
            List.of(
                    view(2615, "pg_namespace", "oid:int nspname", PgCatalog::schemas),
                    view(
                            1259,
                            "pg_class",
                            "oid:int relname relnamespace:int relkind relpersistence relhasindex:bool relnatts:int2 relchecks:int2 relispartition:bool relam:int relpages:int reltuples:float4 relhassubclass:bool relispopulated:bool relpartbound",
                            PgCatalog::relations),
                    view(
                            1249,
                            "pg_attribute",
                            "attrelid:int attname atttypid:int attnum:int2 atttypmod:int attndims:int2 attnotnull:bool"
                                    + " atthasdef:bool attidentity attgenerated attisdropped:bool",
                            PgCatalog::attributes),
                    view(
                            1247,
                            "pg_type",
                            "oid:int typname typnamespace:int typtype typrelid:int typelem:int typarray:int typbasetype:int",
                            (catalog, rows) -> TypeRows.types(catalog, rows)),
                    view(
                            3501,
                            "pg_enum",
                            "enumtypid:int enumsortorder:float4 enumlabel",
                            (catalog, rows) -> TypeRows.labels(catalog, rows)),
                    view(
                            3079,
                            "pg_extension",
                            "oid:int extname extnamespace:int extversion",
                            (catalog, rows) -> TypeRows.extensions(catalog, rows)),
                    view(
                            2609,
                            "pg_description",
                            "objoid:int classoid:int objsubid:int description",
                            (catalog, rows) -> Descriptions.rows(catalog, rows)),
                    view(
                            2611,
                            "pg_inherits",
                            "inhrelid:int inhparent:int inhseqno:int inhdetachpending:bool",
                            TableFormViews::inheritance),
                    view(
                            3350,
                            "pg_partitioned_table",
                            "partrelid:int partstrat partnatts:int2 partdefid:int partattrs:int2[]",
                            TableFormViews::partitionedTables),
                    view(
                            12_040,
                            "pg_matviews",
                            "schemaname matviewname hasindexes:bool ispopulated:bool definition",
                            TableFormViews::materializedViews),
                    view(
                            2620,
                            "pg_trigger",
                            "oid:int tgrelid:int tgparentid:int tgname tgfoid:int tgtype:int2 tgenabled tgisinternal:bool tgconstrrelid:int tgconstraint:int"
                                    + " tgdeferrable:bool tginitdeferred:bool tgnargs:int2 tgattr:int2[] tgqual tgoldtable tgnewtable",
                            TriggerViews::pgTrigger),
                    view(2601, "pg_am", "oid:int amname amtype", PgCatalog::accessMethods),
                    view(2604, "pg_attrdef", "adrelid:int adnum:int2 adbin", PgCatalog::defaults),
                    view(
                            2610,
                            "pg_index",
                            "indexrelid:int indrelid:int indnatts:int2 indnkeyatts:int2 indisunique:bool indnullsnotdistinct:bool"
                                    + " indisprimary:bool indimmediate:bool indisvalid:bool indkey:int2[] indpred indisclustered:bool indoption:int2[]",
                            PgCatalog::indexes),
                    view(
                            2224,
                            "pg_sequence",
                            "seqrelid:int seqtypid:int seqstart:int8 seqincrement:int8 seqmax:int8 seqmin:int8 seqcycle:bool",
                            PgCatalog::sequences),
                    view(
                            12_001,
                            "pg_tables",
                            "schemaname tablename hasindexes:bool",
                            PgCatalog::tables),
                    view(
                            12_002,
                            "pg_indexes",
                            "schemaname tablename indexname indexdef",
                            PgCatalog::indexDefinitions));

    private static final Map<String, Integer> BUILT_IN_SCHEMAS =
            Map.of(QualifiedName.SYSTEM, 11, QualifiedName.INFORMATION, 13_000);

    private static final String TABLE_METHOD = "heap";
    private static final Map<String, Integer> ACCESS_METHODS =
            Map.of(
                    TABLE_METHOD,
                    2,
                    "btree",
                    403,
                    "hash",
                    405,
                    "gist",
                    783,
                    "gin",
                    2742,
                    "brin",
                    3580,
                    "spgist",
                    4000);

    /** As {@code reltuples} says it of a relation that was never analyzed. */
    private static final float UNCOUNTED = -1;

    private PgCatalog() {}

    /** Temporary schemas have no definition, and no OID but 0. */
    static int schemaOid(Catalog catalog, Definition member) {
        String name = member.qualifiedName().schema();
        Definition schema = catalog.find(Definition.NameSpace.SCHEMA, QualifiedName.ofSchema(name));
        return schema != null ? schema.oid() : BUILT_IN_SCHEMAS.getOrDefault(name, 0);
    }

    static void schemas(Catalog catalog, SystemView.Sink rows) {
        new TreeMap<>(BUILT_IN_SCHEMAS).forEach((name, oid) -> rows.add(oid, name));
        catalog.all(SchemaDef.class).forEach(schema -> rows.add(schema.oid(), schema.name()));
    }

    private static void accessMethods(Catalog catalog, SystemView.Sink rows) {
        new TreeMap<>(ACCESS_METHODS)
                .forEach((name, oid) -> rows.add(oid, name, name.equals(TABLE_METHOD) ? "t" : "i"));
    }

    private static void relations(Catalog catalog, SystemView.Sink rows) {
        for (Definition relation : catalog.definitions()) {
            if (relation.nameSpace() != Definition.NameSpace.RELATION) {
                continue;
            }
            int schema = schemaOid(catalog, relation);
            String persistence = SchemaDef.isTemporary(relation) ? "t" : "p";
            if (relation instanceof TableDef stored) {
                TableDef table = stored.declared();
                TableForm form = table.form();
                boolean hasPartitions =
                        table.isPartitioned() && !catalog.partitionsOf(table.oid()).isEmpty();
                rows.add(
                        table.oid(),
                        table.name(),
                        schema,
                        String.valueOf(form.relkind()),
                        persistence,
                        !table.indexes().isEmpty(),
                        table.width() - (stored.storedColumns().size() - table.columns().size()),
                        (int)
                                table.constraints().stream()
                                        .filter(each -> each.rule() instanceof Rule.Check)
                                        .count(),
                        table.isPartition(),
                        ACCESS_METHODS.get(TABLE_METHOD),
                        0,
                        UNCOUNTED,
                        hasPartitions,
                        form.query() == null || form.query().populated(),
                        form.parent() == null ? null : PartitionText.bound(form.parent().bound()));
                table.indexes()
                        .forEach(
                                index ->
                                        rows.add(
                                                index.oid(),
                                                index.name(),
                                                schema,
                                                table.isPartitioned() ? "I" : "i",
                                                persistence,
                                                false,
                                                index.shape().terms().size()
                                                        + index.shape().included().size(),
                                                0,
                                                form.inheritedFrom(index.oid()) != 0,
                                                ACCESS_METHODS.get(index.shape().method()),
                                                0,
                                                UNCOUNTED,
                                                hasPartitions,
                                                true,
                                                null));
            } else {
                rows.add(
                        relation.oid(),
                        relation.name(),
                        schema,
                        String.valueOf(relation.kindCode()),
                        persistence,
                        false,
                        SystemColumns.of(relation).size(),
                        0,
                        false,
                        0,
                        0,
                        UNCOUNTED,
                        false,
                        true,
                        null);
            }
        }
    }

    private static void attributes(Catalog catalog, SystemView.Sink rows) {
        for (Definition relation : catalog.definitions()) {
            for (ColumnDef column : SystemColumns.of(relation)) {
                String identity =
                        switch (column.identity()) {
                            case NONE -> "";
                            case BY_DEFAULT -> "d";
                            case ALWAYS -> "a";
                        };
                rows.add(
                        relation.oid(),
                        column.name(),
                        column.type().oid(),
                        column.id() + 1,
                        modifier(column.type()),
                        column.type().isArray() ? 1 : 0,
                        relation instanceof TableDef table && table.notNull(column.id()) != null,
                        column.isGenerated()
                                || (column.defaultValue() != null && identity.isEmpty()),
                        identity,
                        column.virtual() ? "v" : column.isGenerated() ? "s" : "",
                        false);
            }
        }
    }

    private static int modifier(SqlType type) {
        if (type.domain() == null && type.isArray()) {
            return modifier(type.element());
        }
        return type.domain() == null && type.isBounded() ? type.dataType().typmod(type) : -1;
    }

    private static void defaults(Catalog catalog, SystemView.Sink rows) {
        for (TableDef table : catalog.declaredTables()) {
            for (ColumnDef column : table.columns()) {
                TableText texts = TableText.exact(catalog, table);
                String text =
                        column.generation() != null
                                ? texts.expressions().ofAssigned(column.generation())
                                : texts.defaultOf(column);
                if (text != null) {
                    rows.add(table.oid(), column.id() + 1, text);
                }
            }
        }
    }

    private static void indexes(Catalog catalog, SystemView.Sink rows) {
        Catalog settled = catalog.committed();
        for (TableDef table : catalog.declaredTables()) {
            for (IndexDef index : table.indexes()) {
                IndexDef.Shape shape = index.shape();
                ConstraintDef key = table.constraintOf(index);
                List<Integer> numbers =
                        Stream.concat(
                                        shape.terms().stream()
                                                .map(
                                                        term ->
                                                                term.value()
                                                                                instanceof
                                                                                Expr.Column column
                                                                        ? column.position() + 1
                                                                        : 0),
                                        SystemColumns.numbers(shape.included()).stream())
                                .toList();
                rows.add(
                        index.oid(),
                        table.oid(),
                        numbers.size(),
                        shape.terms().size(),
                        index.unique(),
                        index.nullsNotDistinct(),
                        key != null && key.rule().code() == 'p',
                        key == null || key.timing() == ConstraintDef.Timing.NOT_DEFERRABLE,
                        settled.table(table.oid()).indexes().contains(index)
                                && !table.form().unfinished().contains(index.oid()),
                        numbers,
                        shape.predicate() == null
                                ? null
                                : TableText.exact(catalog, table)
                                        .expressions()
                                        .of(shape.predicate()),
                        false,
                        shape.terms().stream().map(PgCatalog::orderFlags).toList());
            }
        }
    }

    /** 1 for descending, and 2 for NULLs first. */
    private static int orderFlags(IndexDef.Term term) {
        boolean descending = term.options().matches("(.* )?DESC( NULLS LAST)?");
        boolean nullsFirst =
                descending
                        ? term.options().endsWith("DESC")
                        : term.options().endsWith("NULLS FIRST");
        return (descending ? 1 : 0) | (nullsFirst ? 2 : 0);
    }

    private static void sequences(Catalog catalog, SystemView.Sink rows) {
        for (SequenceDef sequence : catalog.all(SequenceDef.class)) {
            SequenceDef.Range range = sequence.range();
            rows.add(
                    sequence.oid(),
                    range.type().oid(),
                    range.start(),
                    range.increment(),
                    range.max(),
                    range.min(),
                    range.cycle());
        }
    }

    private static void tables(Catalog catalog, SystemView.Sink rows) {
        catalog.declaredTables().stream()
                .filter(table -> table.form().query() == null)
                .forEach(
                        table ->
                                rows.add(
                                        table.qualifiedName().schema(),
                                        table.name(),
                                        !table.indexes().isEmpty()));
    }

    private static void indexDefinitions(Catalog catalog, SystemView.Sink rows) {
        for (TableDef table : catalog.declaredTables()) {
            table.indexes()
                    .forEach(
                            index ->
                                    rows.add(
                                            table.qualifiedName().schema(),
                                            table.name(),
                                            index.name(),
                                            TableText.exact(catalog, table).index(index)));
        }
    }

    private static SystemView view(int oid, String name, String columns, SystemView.Source source) {
        return new SystemView(
                oid,
                new QualifiedName(QualifiedName.SYSTEM, name),
                SystemColumns.of(columns),
                source);
    }
}
