package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.system.Descriptions;
import dev.holdfast.catalog.system.ObjectNames;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.catalog.system.SystemColumns;
import dev.holdfast.catalog.system.SystemView;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.TypeKind;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Says what an object of {@code pg_depend} is, given the OID of its relation, its own, and a
 * column's number or 0.
 */
public final class ObjectIdentities {
    private ObjectIdentities() {}

    static void define(BuiltInFunctions.Family family) {
        family.stable(
                "pg_identify_object(int4,int4,int4) (type text,schema text,name text,identity text)",
                "identify");
        family.stable("pg_describe_object(int4,int4,int4) text", "describe");
    }

    public static @Nullable RowValue identify(
            EvalContext context, int relation, int oid, int column) {
        Catalog catalog = context.catalog();
        Part part = partOf(catalog, relation, oid, column);
        if (part == null) {
            return null;
        }
        Definition owner = catalog.get(part.oid());
        String schema = owner.qualifiedName().schema();
        String whole = owner.qualifiedName().toFullSql();
        if (isRule(catalog, relation)) {
            return row("rule", null, null, "\"_RETURN\" on " + whole);
        } else if (owner instanceof SchemaDef) {
            return row("schema", null, owner.name(), Names.quote(owner.name()));
        } else if (owner instanceof TriggerDef trigger) {
            return row(
                    "trigger",
                    null,
                    null,
                    Names.quote(owner.name())
                            + " on "
                            + catalog.get(trigger.tableOid()).qualifiedName().toFullSql());
        } else if (owner instanceof RoutineDef routine) {
            return row(
                    routine.kind().word(),
                    schema,
                    null,
                    new ObjectNames(catalog, List.of(QualifiedName.SYSTEM), context.user())
                            .nameOf(TypeKind.REGPROCEDURE, oid));
        }
        return switch (part.kind()) {
            case WHOLE -> row(owner.kindName(), schema, owner.name(), whole);
            case COLUMN ->
                    row(
                            owner.kindName() + " column",
                            schema,
                            owner.name(),
                            whole + "." + columnName(owner, part));
            case DEFAULT ->
                    row(
                            "default value",
                            null,
                            null,
                            "for " + whole + "." + columnName(owner, part));
            case CONSTRAINT ->
                    row(
                            owner.kindName().replace("type", "domain") + " constraint",
                            schema,
                            null,
                            Names.quote(
                                            constraintsOf(owner)
                                                    .filter(each -> each.oid() == oid)
                                                    .findFirst()
                                                    .orElseThrow()
                                                    .name())
                                    + " on "
                                    + whole);
            case INDEX -> {
                String name = ((TableDef) owner).index(oid).name();
                yield row("index", schema, name, owner.qualifiedName().sibling(name).toFullSql());
            }
        };
    }

    public static @Nullable String describe(
            EvalContext context, int relation, int oid, int column) {
        Part part = partOf(context.catalog(), relation, oid, column);
        return part == null
                ? null
                : (isRule(context.catalog(), relation) ? "rule _RETURN on " : "")
                        + context.catalog().get(part.oid()).describe(part);
    }

    private static @Nullable Part partOf(Catalog catalog, int relation, int oid, int column) {
        Definition listing = catalog.find(relation);
        String name = listing == null ? "" : listing.name();
        if (name.equals("pg_attrdef")) {
            return Oids.defaults(catalog).entrySet().stream()
                    .filter(each -> each.getValue() == oid)
                    .map(Map.Entry::getKey)
                    .findFirst()
                    .orElse(null);
        }
        Part part =
                Descriptions.partWith(
                        catalog, isRule(catalog, relation) ? Oids.viewOfRule(oid) : oid);
        Definition owner = part == null ? null : catalog.find(part.oid());
        if (owner == null || column == 0) {
            return owner == null ? null : part;
        }
        return SystemColumns.of(owner).stream().anyMatch(each -> each.id() == column - 1)
                ? Part.column(oid, column - 1)
                : null;
    }

    private static boolean isRule(Catalog catalog, int relation) {
        return catalog.find(relation) instanceof SystemView view
                && view.name().equals("pg_rewrite");
    }

    private static Stream<ConstraintDef> constraintsOf(Definition owner) {
        return (owner instanceof DomainDef domain
                        ? domain.constraints()
                        : ((TableDef) owner).constraints())
                .stream();
    }

    private static String columnName(Definition relation, Part part) {
        return Names.quote(
                SystemColumns.of(relation).stream()
                        .filter(each -> each.id() == part.id())
                        .findFirst()
                        .orElseThrow()
                        .name());
    }

    private static RowValue row(
            String type,
            @Nullable String schema,
            @Nullable String name,
            @Nullable String identity) {
        return new RowValue(
                Arrays.asList(
                        type,
                        schema == null ? null : Names.quote(schema),
                        name == null ? null : Names.quote(name),
                        identity));
    }
}
