package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.catalog.text.TypeText;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The standard's views of tables, columns and constraints. */
final class InformationSchema {
    /** The name of the one catalog that a database is. */
    static final String DATABASE = "holdfast";

    private static final String TABLE = "table_catalog table_schema table_name";
    private static final String CONSTRAINT = "constraint_catalog constraint_schema constraint_name";

    static final List<SystemView> ALL =
            List.of(
                    view(
                            13_001,
                            "schemata",
                            "catalog_name schema_name",
                            (catalog, rows) ->
                                    PgCatalog.schemas(
                                            catalog, schema -> rows.add(DATABASE, schema[1]))),
                    view(
                            13_002,
                            "tables",
                            TABLE + " table_type is_insertable_into",
                            InformationSchema::tables),
                    view(
                            13_003,
                            "columns",
                            TABLE
                                    + " column_name ordinal_position:int column_default is_nullable data_type"
                                    + " character_maximum_length:int numeric_precision:int numeric_precision_radix:int numeric_scale:int"
                                    + " datetime_precision:int domain_name udt_name is_identity identity_generation is_generated generation_expression",
                            InformationSchema::columns),
                    view(
                            13_004,
                            "views",
                            TABLE + " view_definition",
                            (catalog, rows) ->
                                    catalog.all(ViewDef.class)
                                            .forEach(
                                                    view ->
                                                            rows.add(
                                                                    DATABASE,
                                                                    schema(view),
                                                                    view.name(),
                                                                    view.text()))),
                    view(
                            13_005,
                            "sequences",
                            "sequence_catalog sequence_schema sequence_name data_type start_value minimum_value"
                                    + " maximum_value increment cycle_option",
                            InformationSchema::sequences),
                    ofConstraints(
                            13_006,
                            "table_constraints",
                            TABLE
                                    + " constraint_type is_deferrable initially_deferred enforced nulls_distinct",
                            InformationSchema::tableConstraint),
                    ofConstraints(
                            13_007,
                            "key_column_usage",
                            TABLE
                                    + " column_name ordinal_position:int position_in_unique_constraint:int",
                            InformationSchema::keyColumns),
                    ofConstraints(
                            13_008,
                            "referential_constraints",
                            "unique_constraint_catalog unique_constraint_schema unique_constraint_name"
                                    + " match_option update_rule delete_rule",
                            InformationSchema::reference),
                    view(
                            13_040,
                            "triggers",
                            "trigger_catalog trigger_schema trigger_name event_manipulation event_object_catalog event_object_schema event_object_table action_order:int"
                                    + " action_condition action_statement action_orientation action_timing action_reference_old_table action_reference_new_table",
                            (catalog, rows) -> TriggerViews.standard(DATABASE, catalog, rows)),
                    view(
                            13_009,
                            "check_constraints",
                            CONSTRAINT + " check_clause",
                            InformationSchema::checks),
                    view(
                            13_010,
                            "constraint_column_usage",
                            TABLE + " column_name " + CONSTRAINT,
                            InformationSchema::usedColumns),
                    view(
                            13_011,
                            "assertions",
                            CONSTRAINT + " is_deferrable initially_deferred",
                            InformationSchema::assertions));

    /** Hands over one constraint's rows, without the three columns that name it. */
    private interface ConstraintSource {
        void write(Catalog catalog, TableDef table, ConstraintDef constraint, SystemView.Sink rows);
    }

    private InformationSchema() {}

    private static void assertions(Catalog catalog, SystemView.Sink rows) {
        for (AssertionDef assertion : catalog.assertions()) {
            rows.add(
                    DATABASE,
                    schema(assertion),
                    assertion.name(),
                    assertion.timing() != ConstraintDef.Timing.NOT_DEFERRABLE ? "YES" : "NO",
                    assertion.timing() == ConstraintDef.Timing.INITIALLY_DEFERRED ? "YES" : "NO");
        }
    }

    private static void tables(Catalog catalog, SystemView.Sink rows) {
        for (Definition relation : catalog.definitions()) {
            if (relation instanceof TableDef table && table.form().query() == null) {
                rows.add(
                        DATABASE,
                        schema(table),
                        table.name(),
                        SchemaDef.isTemporary(table) ? "LOCAL TEMPORARY" : "BASE TABLE",
                        yesOrNo(!table.isSystem()));
            } else if (relation.kindCode() == 'v') {
                rows.add(DATABASE, schema(relation), relation.name(), "VIEW", "NO");
            }
        }
    }

    private static void columns(Catalog catalog, SystemView.Sink rows) {
        for (Definition relation : catalog.definitions()) {
            TableDef table = relation instanceof TableDef stored ? stored : null;
            for (ColumnDef column : SystemColumns.of(relation)) {
                SqlType type = column.type();
                TypeKind kind = type.kind();
                Integer declared = type.isBounded() ? (Integer) type.precision() : null;
                boolean identity = column.identity() != ColumnDef.Identity.NONE;
                rows.add(
                        DATABASE,
                        schema(relation),
                        relation.name(),
                        column.name(),
                        column.id() + 1,
                        table == null ? null : TableText.exact(catalog, table).defaultOf(column),
                        yesOrNo(table == null || table.notNull(column.id()) == null),
                        type.isArray()
                                ? "ARRAY"
                                : kind == TypeKind.ENUM || kind == TypeKind.RECORD
                                        ? "USER-DEFINED"
                                        : kind.sqlName(),
                        kind.isText() ? declared : null,
                        kind == TypeKind.NUMERIC ? declared : binaryPrecision(type),
                        kind.isNumber() ? (Integer) (kind == TypeKind.NUMERIC ? 10 : 2) : null,
                        kind.isInteger() || (kind == TypeKind.NUMERIC && type.isBounded())
                                ? (Integer) type.scale()
                                : null,
                        timePrecision(type),
                        type.domain() == null ? null : type.domain().sqlName(),
                        type.shortName(),
                        yesOrNo(identity),
                        identity ? column.identity().name().replace('_', ' ') : null,
                        column.isGenerated() ? "ALWAYS" : "NEVER",
                        table == null || column.generation() == null
                                ? null
                                : TableText.exact(catalog, table)
                                        .expressions()
                                        .ofAssigned(column.generation()));
            }
        }
    }

    private static @Nullable Integer binaryPrecision(SqlType type) {
        return switch (type.kind()) {
            case SMALLINT, INTEGER, BIGINT -> Byte.SIZE * type.layout().width();
            case REAL -> 24;
            case DOUBLE -> 53;
            default -> null;
        };
    }

    private static @Nullable Integer timePrecision(SqlType type) {
        return switch (type.kind()) {
            case DATE -> 0;
            case TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL ->
                    type.isBounded() ? type.precision() : SqlType.MAX_FRACTION_DIGITS;
            default -> null;
        };
    }

    private static void sequences(Catalog catalog, SystemView.Sink rows) {
        for (SequenceDef sequence : catalog.all(SequenceDef.class)) {
            SequenceDef.Range range = sequence.range();
            if (!catalog.isIdentity(sequence)) {
                rows.add(
                        DATABASE,
                        schema(sequence),
                        sequence.name(),
                        range.type().toString(),
                        Long.toString(range.start()),
                        Long.toString(range.min()),
                        Long.toString(range.max()),
                        Long.toString(range.increment()),
                        yesOrNo(range.cycle()));
            }
        }
    }

    private static void tableConstraint(
            Catalog catalog, TableDef table, ConstraintDef constraint, SystemView.Sink rows) {
        Rule rule = constraint.rule();
        if (rule.code() == 'x') {
            return;
        }
        String type =
                rule instanceof Rule.Key key
                        ? (key.primary() ? "PRIMARY KEY" : "UNIQUE")
                        : rule instanceof Rule.ForeignKey ? "FOREIGN KEY" : "CHECK";
        rows.add(
                DATABASE,
                schema(table),
                table.name(),
                type,
                yesOrNo(constraint.timing() != ConstraintDef.Timing.NOT_DEFERRABLE),
                yesOrNo(constraint.timing() == ConstraintDef.Timing.INITIALLY_DEFERRED),
                yesOrNo(constraint.enforced()),
                rule instanceof Rule.Key key && !key.primary()
                        ? yesOrNo(!table.index(key.indexOid()).nullsNotDistinct())
                        : null);
    }

    private static void keyColumns(
            Catalog catalog, TableDef table, ConstraintDef constraint, SystemView.Sink rows) {
        Rule rule = constraint.rule();
        for (int i = 0;
                (rule instanceof Rule.Key || rule instanceof Rule.ForeignKey)
                        && rule.code() != 'x'
                        && i < rule.columns().size();
                i++) {
            rows.add(
                    DATABASE,
                    schema(table),
                    table.name(),
                    table.column(rule.columns().get(i)).name(),
                    i + 1,
                    rule instanceof Rule.ForeignKey key
                            ? (Integer)
                                    (catalog.table(key.parentOid())
                                                    .index(key.parentIndexOid())
                                                    .columns()
                                                    .indexOf(key.parentColumns().get(i))
                                            + 1)
                            : null);
        }
    }

    private static void reference(
            Catalog catalog, TableDef table, ConstraintDef constraint, SystemView.Sink rows) {
        if (constraint.rule() instanceof Rule.ForeignKey key) {
            TableDef parent = catalog.table(key.parentOid());
            ConstraintDef unique = parent.constraintOf(parent.index(key.parentIndexOid()));
            rows.add(
                    unique == null ? null : DATABASE,
                    unique == null ? null : schema(parent),
                    unique == null ? null : unique.name(),
                    key.matchFull() ? "FULL" : "NONE",
                    key.onUpdate().kind().words(),
                    key.onDelete().kind().words());
        }
    }

    private static void checks(Catalog catalog, SystemView.Sink rows) {
        for (TableDef table : catalog.declaredTables()) {
            checks(
                    table,
                    table.constraints(),
                    TableText.exact(catalog, table).expressions(),
                    id -> table.column(id).name(),
                    rows);
        }
        for (DomainDef domain : catalog.all(DomainDef.class)) {
            checks(
                    domain,
                    domain.constraints(),
                    TypeText.expressions(catalog, ExprText.Style.EXACT),
                    id -> "VALUE",
                    rows);
        }
    }

    private static void checks(
            Definition owner,
            List<ConstraintDef> constraints,
            ExprText text,
            IntFunction<String> columnNames,
            SystemView.Sink rows) {
        for (ConstraintDef constraint : constraints) {
            if (constraint.rule() instanceof Rule.Check check) {
                rows.add(DATABASE, schema(owner), constraint.name(), text.of(check.condition()));
            } else if (constraint.rule() instanceof Rule.NotNull notNull) {
                rows.add(
                        DATABASE,
                        schema(owner),
                        constraint.name(),
                        columnNames.apply(notNull.column()) + " IS NOT NULL");
            }
        }
    }

    /** A foreign key uses its parent's columns. */
    private static void usedColumns(Catalog catalog, SystemView.Sink rows) {
        for (TableDef table : catalog.declaredTables()) {
            for (ConstraintDef constraint : table.constraints()) {
                Rule rule = constraint.rule();
                if (rule instanceof TriggerRule || rule.code() == 'x') {
                    continue;
                }
                TableDef used =
                        rule instanceof Rule.ForeignKey key
                                ? catalog.table(key.parentOid())
                                : table;
                for (String column :
                        used.columnNames(
                                rule instanceof Rule.ForeignKey key
                                        ? key.parentColumns()
                                        : rule.columns())) {
                    rows.add(
                            DATABASE,
                            schema(used),
                            used.name(),
                            column,
                            DATABASE,
                            schema(table),
                            constraint.name());
                }
            }
        }
    }

    private static String schema(Definition definition) {
        return definition.qualifiedName().schema();
    }

    private static String yesOrNo(boolean truth) {
        return truth ? "YES" : "NO";
    }

    private static SystemView ofConstraints(
            int oid, String name, String columns, ConstraintSource source) {
        return view(
                oid,
                name,
                CONSTRAINT + " " + columns,
                (catalog, rows) -> {
                    for (TableDef table : catalog.declaredTables()) {
                        for (ConstraintDef constraint : table.constraints()) {
                            // The standard knows no constraint triggers.
                            if (constraint.rule() instanceof TriggerRule) {
                                continue;
                            }
                            source.write(
                                    catalog,
                                    table,
                                    constraint,
                                    rest ->
                                            rows.add(
                                                    Stream.concat(
                                                                    Stream.of(
                                                                            DATABASE,
                                                                            schema(table),
                                                                            constraint.name()),
                                                                    Arrays.stream(rest))
                                                            .toArray()));
                        }
                    }
                });
    }

    private static SystemView view(int oid, String name, String columns, SystemView.Source source) {
        return new SystemView(
                oid,
                new QualifiedName(QualifiedName.INFORMATION, name),
                SystemColumns.of(columns),
                source);
    }
}
