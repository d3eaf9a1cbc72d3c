package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.system.PgType;
import dev.holdfast.catalog.system.SystemColumns;
import dev.holdfast.catalog.system.TypeFacts;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The rows of {@code information_schema} that describe columns and their types. */
final class StandardTypes {
    /** A place that declares a type: a column, a field, a domain, a parameter or a result. */
    private record Descriptor(QualifiedName object, String objectType, int id, int type) {}

    private StandardTypes() {}

    /** Sets {@code data_type}, and the three columns that name the type. */
    static Row name(Rows rows, Row row, int oid, String prefix) {
        PgType type = Objects.requireNonNull(PgType.find(rows.catalog(), oid));
        boolean builtIn =
                type.name().schema().equals(QualifiedName.SYSTEM) && oid != TypeKind.CITEXT.oid();
        row.setIfPresent(
                "data_type",
                type.isArray()
                        ? "ARRAY"
                        : builtIn ? rows.names().types().format(oid, null) : "USER-DEFINED");
        return rows.has(prefix + "_name") ? row.name(prefix, type.name()) : row;
    }

    /** As {@link #name}, with the lengths and precisions. A domain is described by its base. */
    static Row describe(Rows rows, Row row, SqlType declared, String prefix) {
        DomainDef domain = DomainDef.of(declared, rows.catalog());
        SqlType type = domain == null ? declared : domain.base();
        TypeFacts facts = new TypeFacts(type);
        return name(rows, row, PgType.of(rows.catalog(), type).oid(), prefix)
                .setIfPresent("character_maximum_length", facts.length())
                .setIfPresent("character_octet_length", facts.octets())
                .setIfPresent("numeric_precision", facts.precision())
                .setIfPresent("numeric_precision_radix", facts.radix())
                .setIfPresent("numeric_scale", facts.scale())
                .setIfPresent("datetime_precision", facts.timePrecision())
                .setIfPresent("interval_type", facts.intervalFields());
    }

    static void columns(Rows rows) {
        for (Definition relation : StandardObjects.relations(rows.catalog())) {
            for (ColumnDef column : SystemColumns.of(relation)) {
                DomainDef domain = DomainDef.of(column.type(), rows.catalog());
                boolean notNull =
                        (domain != null && TypeRows.isNotNull(domain))
                                || (relation instanceof TableDef table
                                        && table.notNull(column.id()) != null);
                Row row =
                        describe(rows, add(rows, relation, column), column.type(), "udt")
                                .set("ordinal_position", column.id() + 1)
                                .set("is_nullable", !notNull)
                                .set("dtd_identifier", column.id() + 1)
                                .set("is_self_referencing", false)
                                .set("is_identity", column.identity() != ColumnDef.Identity.NONE)
                                .set("identity_cycle", false)
                                .set("is_generated", column.isGenerated() ? "ALWAYS" : "NEVER")
                                .set("is_updatable", StandardObjects.isWritable(relation));
                if (domain != null) {
                    row.name("domain", domain);
                }
                if (relation instanceof TableDef table) {
                    addValue(rows.catalog(), row, table, column);
                }
            }
        }
    }

    private static void addValue(Catalog catalog, Row row, TableDef table, ColumnDef column) {
        TableText texts = TableText.exact(catalog, table);
        row.set("column_default", texts.defaultOf(column))
                .set(
                        "generation_expression",
                        column.generation() == null
                                ? null
                                : texts.expressions().ofAssigned(column.generation()));
        Integer oid = column.identity() == ColumnDef.Identity.NONE ? null : column.sequenceOid();
        if (oid != null && catalog.find(oid) instanceof SequenceDef sequence) {
            SequenceDef.Range range = sequence.range();
            row.set("identity_generation", column.identity().name().replace('_', ' '))
                    .set("identity_start", range.start())
                    .set("identity_increment", range.increment())
                    .set("identity_maximum", range.max())
                    .set("identity_minimum", range.min())
                    .set("identity_cycle", range.cycle());
        }
    }

    static void domainsOfColumns(Rows rows) {
        for (Definition relation : StandardObjects.relations(rows.catalog())) {
            for (ColumnDef column : SystemColumns.of(relation)) {
                DomainDef domain = DomainDef.of(column.type(), rows.catalog());
                if (domain != null) {
                    add(rows, relation, column).name("domain", domain);
                }
            }
        }
    }

    static void typesOfColumns(Rows rows) {
        for (Definition relation : StandardObjects.relations(rows.catalog())) {
            SystemColumns.of(relation)
                    .forEach(
                            column ->
                                    describe(
                                            rows,
                                            add(rows, relation, column),
                                            column.type(),
                                            "udt"));
        }
    }

    private static Row add(Rows rows, Definition relation, ColumnDef column) {
        return rows.add().name("table", relation).set("column_name", column.name());
    }

    static void attributes(Rows rows) {
        for (CompositeDef type : rows.catalog().all(CompositeDef.class)) {
            for (ColumnDef field : AttributeRows.columnsOf(type)) {
                Row row = describe(rows, rows.add(), field.type(), "attribute_udt");
                name(rows, row, field.type().oid(), "attribute_udt")
                        .name("udt", type)
                        .set("attribute_name", field.name())
                        .set("ordinal_position", field.id() + 1)
                        .set("is_nullable", true)
                        .set("dtd_identifier", field.id() + 1)
                        .set("is_derived_reference_attribute", false);
            }
        }
    }

    static void domains(Rows rows) {
        for (DomainDef domain : rows.catalog().all(DomainDef.class)) {
            describe(rows, rows.add(), domain.type(), "udt")
                    .name("domain", domain)
                    .setIfPresent("domain_default", TypeRows.defaultOf(rows.catalog(), domain))
                    .setIfPresent("dtd_identifier", 1);
        }
    }

    static void compositeTypes(Rows rows) {
        for (CompositeDef type : rows.catalog().all(CompositeDef.class)) {
            rows.add()
                    .name("user_defined_type", type)
                    .set("user_defined_type_category", "STRUCTURED")
                    .set("is_instantiable", true);
        }
    }

    static void descriptors(Rows rows) {
        for (Descriptor place : descriptors(rows.catalog())) {
            rows.add()
                    .name("object", place.object)
                    .set("object_type", place.objectType)
                    .set("dtd_identifier", place.id);
        }
    }

    static void elements(Rows rows) {
        for (Descriptor place : descriptors(rows.catalog())) {
            PgType type = PgType.find(rows.catalog(), place.type);
            if (type != null && type.isArray()) {
                name(rows, rows.add(), type.element(), "udt")
                        .name("object", place.object)
                        .set("object_type", place.objectType)
                        .set("collection_type_identifier", place.id)
                        .set("dtd_identifier", "a" + place.id);
            }
        }
    }

    private static List<Descriptor> descriptors(Catalog catalog) {
        List<Descriptor> all = new ArrayList<>();
        for (Definition owner :
                Stream.concat(
                                StandardObjects.relations(catalog).stream(),
                                catalog.all(CompositeDef.class).stream())
                        .toList()) {
            for (ColumnDef column : AttributeRows.columnsOf(owner)) {
                all.add(
                        new Descriptor(
                                owner.qualifiedName(),
                                owner instanceof CompositeDef ? "USER-DEFINED TYPE" : "TABLE",
                                column.id() + 1,
                                column.type().oid()));
            }
        }
        for (DomainDef domain : catalog.all(DomainDef.class)) {
            all.add(new Descriptor(domain.qualifiedName(), "DOMAIN", 1, domain.base().oid()));
        }
        for (RoutineDef routine : catalog.all(RoutineDef.class)) {
            for (int id = routine.kind() == RoutineDef.Kind.PROCEDURE ? 1 : 0;
                    id <= routine.parameters().size();
                    id++) {
                all.add(
                        new Descriptor(
                                RoutineRows.specificName(routine),
                                "ROUTINE",
                                id,
                                (id == 0
                                                ? routine.result()
                                                : routine.parameters().get(id - 1).type())
                                        .oid()));
            }
        }
        return all;
    }
}
