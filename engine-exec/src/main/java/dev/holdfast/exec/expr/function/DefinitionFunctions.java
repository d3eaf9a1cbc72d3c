package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.catalog.text.RoutineText;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.TypeKind;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The functions with which clients read single facts of definitions. Each gives NULL for an OID
 * that names no such object.
 */
public final class DefinitionFunctions {
    /** As {@code pg_relation_is_updatable} has them: a bit each for UPDATE, INSERT and DELETE. */
    private static final int ALL_CHANGES = 28;

    private DefinitionFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String arguments : List.of("int4", "int4,bool", "int4,int4", "text", "text,bool")) {
            family.stable("pg_get_viewdef(" + arguments + ") text", "viewOfAnyArguments");
        }
        family.stable("pg_get_ruledef(int4) text", "rule");
        family.stable("pg_get_ruledef(int4,bool) text", "rule");
        family.stable("pg_get_function_sqlbody(int4) text", "standardBody");
        family.stable("pg_get_function_arg_default(int4,int4) text", "parameterDefault");
        family.stable("pg_get_partition_constraintdef(int4) text", "partitionCondition");
        family.stable("pg_partition_root(int4) regclass", "partitionRoot");
        family.stable("pg_partition_root(text) regclass", "partitionRoot");
        family.stable("pg_relation_is_updatable(int4,bool) int4", "allowedChanges");
        family.stable("pg_column_is_updatable(int4,int4,bool) bool", "isColumnUpdatable");
        family.stable("pg_relation_is_publishable(int4) bool", "isPublishable");
        family.stable("pg_index_column_has_property(int4,int4,text) bool", "indexColumnProperty");
        family.stable("pg_indexam_has_property(int4,text) bool", "methodProperty");
        family.stable("pg_tablespace_location(int4) text", "tablespaceLocation");
        family.volatileFunction("pg_sequence_last_value(int4) int8", "lastValue");
        family.volatileFunction("pg_sequence_last_value(text) int8", "lastValue");
        // There are no statistics objects, and databases, roles and tablespaces keep no comments.
        for (String signature :
                List.of(
                        "pg_get_statisticsobjdef(int4)",
                        "pg_get_statisticsobjdef_columns(int4)",
                        "shobj_description(int4,text)")) {
            family.stable(signature + " text", "nothing");
        }
    }

    /** The OID of the relation that a name or a number stands for. */
    static int relation(EvalContext context, Object given) {
        return given instanceof Integer oid
                ? oid
                : (int) LookupFunctions.relation(context, (String) given).rank();
    }

    /** The query as it was written. */
    public static @Nullable String view(EvalContext context, int oid) {
        Definition found = context.catalog().find(oid);
        ViewDef query =
                found instanceof TableDef table && table.form().query() != null
                        ? table.form().query().source()
                        : found instanceof ViewDef view ? view : null;
        return query == null ? null : " " + query.text() + ";";
    }

    public static @Nullable Object viewOfAnyArguments(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return Arrays.asList(values).contains(null)
                ? null
                : view(context, relation(context, Objects.requireNonNull(values[0])));
    }

    public static @Nullable Object rule(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        int oid = values[0] instanceof Integer rule ? Oids.viewOfRule(rule) : 0;
        String query = view(context, oid);
        return query == null
                ? null
                : "CREATE RULE \"_RETURN\" AS\n    ON SELECT TO "
                        + context.catalog().get(oid).qualifiedName().toFullSql()
                        + " DO INSTEAD "
                        + query;
    }

    public static @Nullable String standardBody(EvalContext context, int oid) {
        return context.catalog().find(oid) instanceof RoutineDef routine
                        && routine.body() instanceof RoutineBody.Standard body
                ? body.source().text()
                : null;
    }

    public static @Nullable String parameterDefault(EvalContext context, int oid, int number) {
        return context.catalog().find(oid) instanceof RoutineDef routine
                        && number >= 1
                        && number <= routine.parameters().size()
                ? RoutineText.defaultOf(context.catalog(), routine.parameters().get(number - 1))
                : null;
    }

    public static @Nullable String partitionCondition(EvalContext context, int oid) {
        Catalog catalog = context.catalog();
        return catalog.find(oid) instanceof TableDef table && table.isPartition()
                ? TableText.exact(catalog, table)
                        .expressions()
                        .of(new PartitionTree(catalog).condition(table, table))
                : null;
    }

    /** The relation is given by its OID or its name. */
    public static @Nullable RankedLabel partitionRoot(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        TableDef table = arguments[0] == null ? null : CatalogSets.inTree(context, arguments[0]);
        return table == null
                ? null
                : RelationFunctions.ofOid(
                        context, new PartitionTree(context.catalog()).rootOf(table).oid());
    }

    public static int allowedChanges(EvalContext context, int oid, boolean throughTriggers) {
        return context.catalog().find(oid) instanceof TableDef table
                        && !table.isSystem()
                        && table.form().query() == null
                ? ALL_CHANGES
                : 0;
    }

    public static boolean isColumnUpdatable(
            EvalContext context, int oid, int column, boolean throughTriggers) {
        return column > 0 && allowedChanges(context, oid, throughTriggers) != 0;
    }

    /** There are no publications, so nothing is. */
    public static @Nullable Boolean isPublishable(EvalContext context, int oid) {
        return context.objectNames().nameOf(TypeKind.REGCLASS, oid) == null ? null : Boolean.FALSE;
    }

    /** Answers for the order that an index declares. */
    public static @Nullable Boolean indexColumnProperty(
            EvalContext context, int oid, int column, String property) {
        TableDef table = context.catalog().tableOfIndex(oid);
        IndexDef.Shape shape = table == null ? null : table.index(oid).shape();
        if (shape == null || column < 1 || column > shape.terms().size()) {
            return null;
        }
        boolean ordered = shape.method().equals(IndexDef.Shape.DEFAULT_METHOD);
        int flags = shape.terms().get(column - 1).orderFlags();
        return switch (property.toLowerCase(Locale.ROOT)) {
            case "orderable" -> ordered;
            case "asc" -> ordered && (flags & 1) == 0;
            case "desc" -> ordered && (flags & 1) != 0;
            case "nulls_first" -> ordered && (flags & 2) != 0;
            case "nulls_last" -> ordered && (flags & 2) == 0;
            default -> null;
        };
    }

    public static @Nullable Boolean methodProperty(int method, String property) {
        boolean known =
                Oids.ACCESS_METHODS.containsValue(method)
                        && property.matches("(?i)can_order|can_unique");
        return known
                ? Boolean.valueOf(
                        Objects.equals(
                                Oids.ACCESS_METHODS.get(IndexDef.Shape.DEFAULT_METHOD), method))
                : null;
    }

    public static @Nullable String tablespaceLocation(int oid) {
        return oid == Oids.DEFAULT_TABLESPACE || oid == Oids.GLOBAL_TABLESPACE ? "" : null;
    }

    public static @Nullable Object lastValue(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        Object given = values[0];
        return given != null
                        && context.catalog().find(relation(context, given))
                                instanceof SequenceDef sequence
                ? context.lastValue(sequence)
                : null;
    }

    public static @Nullable Object nothing(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return null;
    }
}
