package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.catalog.text.PartitionText;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.catalog.text.TriggerText;
import dev.holdfast.catalog.text.TypeText;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.TypeKind;
import org.jspecify.annotations.Nullable;

/** Conversions to regclass, and the functions that write definitions as SQL. */
public final class RelationFunctions {
    private RelationFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.stable("regclass(int4) regclass", "ofOid");
        family.stable("pg_get_constraintdef(int4) text", "constraint");
        family.stable("pg_get_constraintdef(int4,bool) text", "constraint");
        family.stable("pg_get_triggerdef(int4) text", "trigger");
        family.stable("pg_get_triggerdef(int4,bool) text", "trigger");
        family.volatileFunction("pg_trigger_depth() int4", "triggerDepth");
        family.stable("pg_get_indexdef(int4) text", "index");
        family.stable("pg_get_indexdef(int4,int4,bool) text", "index");
        family.immutable("partition_remainder(int4,any...) int4", "partitionRemainder");
        family.stable("same_partition(int4,int4) bool", "samePartition");
        family.stable("pg_get_partkeydef(int4) text", "partitionKey");
        family.stable("pg_get_expr(text,int4) text", "expression");
        family.stable("pg_get_expr(text,int4,bool) text", "expression");
    }

    /** An OID that names no relation prints as its number. */
    public static RankedLabel ofOid(EvalContext context, int oid) {
        return context.objectNames().label(TypeKind.REGCLASS, oid);
    }

    public static @Nullable String constraint(EvalContext context, int oid) {
        return constraint(context, oid, false);
    }

    public static @Nullable String constraint(EvalContext context, int oid, boolean pretty) {
        Catalog catalog = context.catalog();
        ExprText.Style style = style(pretty);
        TableDef table = catalog.tableOfConstraint(oid);
        if (table != null) {
            TableText text = new TableText(catalog, table, ExprText.over(table, catalog, style));
            ConstraintDef constraint = table.constraint(oid);
            return constraint.rule() instanceof Rule.ForeignKey key
                    ? text.foreignKey(constraint, ofOid(context, key.declaredParent().oid()).text())
                    : text.constraint(constraint);
        }
        return catalog.all(DomainDef.class).stream()
                .flatMap(domain -> domain.constraints().stream())
                .filter(constraint -> constraint.oid() == oid)
                .map(constraint -> TypeText.rule(constraint, catalog, style))
                .findFirst()
                .orElse(null);
    }

    public static @Nullable String index(EvalContext context, int oid) {
        return index(context, oid, 0, false);
    }

    /** One of its columns, from 1, or the whole definition for 0. */
    public static @Nullable String index(EvalContext context, int oid, int column, boolean pretty) {
        TableDef table = context.catalog().tableOfIndex(oid);
        if (table == null) {
            return null;
        }
        TableText texts =
                new TableText(
                        context.catalog(),
                        table,
                        ExprText.over(table, context.catalog(), style(pretty)));
        return column == 0
                ? texts.index(table.index(oid))
                : texts.indexColumn(table.index(oid), column - 1);
    }

    /** The catalog's relations hold expressions as SQL text already. */
    public static @Nullable String expression(EvalContext context, String text, int relation) {
        return relation == 0 || context.catalog().find(relation) != null ? text : null;
    }

    /** The pretty form lacks the parentheses around the whole. */
    public static @Nullable String expression(
            EvalContext context, String text, int relation, boolean pretty) {
        return expression(
                context,
                pretty && isEnclosed(text) ? text.substring(1, text.length() - 1) : text,
                relation);
    }

    private static boolean isEnclosed(String text) {
        int depth = 0;
        char quote = 0;
        for (int i = 0; text.startsWith("(") && i < text.length(); i++) {
            char next = text.charAt(i);
            if (quote != 0) {
                quote = next == quote ? 0 : quote;
            } else if (next == '\'' || next == '"') {
                quote = next;
            } else if (next == '(') {
                depth++;
            } else if (next == ')' && --depth == 0) {
                return i == text.length() - 1;
            }
        }
        return false;
    }

    public static @Nullable String partitionKey(EvalContext context, int oid) {
        return context.catalog().find(oid) instanceof TableDef table && table.isPartitioned()
                ? PartitionText.key(context.catalog(), table)
                : null;
    }

    /** The remainder of a key's hash by a modulus, which is the first argument. */
    public static @Nullable Object partitionRemainder(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        long hash = 0;
        for (int i = 1; i < values.length; i++) {
            hash = PartitionHash.add(hash, call.arguments().get(i).type(), values[i]);
        }
        return values[0] instanceof Integer modulus && modulus > 0
                ? (Object) (int) Long.remainderUnsigned(hash, modulus)
                : null;
    }

    /** Guards ON CONFLICT DO UPDATE, given a row's {@code tableoid} before and after. */
    public static boolean samePartition(int before, int after) {
        if (before != after) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("invalid ON UPDATE specification")
                    .withDetail(
                            "The result tuple would appear in a different partition than the original tuple.");
        }
        return true;
    }

    private static ExprText.Style style(boolean pretty) {
        return pretty ? ExprText.Style.PLAIN : ExprText.Style.EXACT;
    }

    public static @Nullable String trigger(EvalContext context, int oid) {
        return trigger(context, oid, false);
    }

    /** The pretty form leaves out the table's schema if the search path finds it. */
    public static @Nullable String trigger(EvalContext context, int oid, boolean pretty) {
        Catalog catalog = context.catalog();
        TableDef table =
                catalog.find(oid) instanceof TriggerDef stored
                        ? (catalog.get(stored.tableOid()) instanceof ViewDef view
                                ? view.asTable()
                                : catalog.table(stored.tableOid()))
                        : catalog.tableOfConstraint(oid);
        return table == null
                ? null
                : TriggerDef.on(catalog, table).stream()
                        .filter(each -> each.oid() == oid)
                        .map(
                                each ->
                                        new TriggerText(catalog, table, each)
                                                .definition(
                                                        pretty
                                                                ? ofOid(context, table.oid()).text()
                                                                : table.qualifiedName()
                                                                        .toFullSql()))
                        .findFirst()
                        .orElse(null);
    }

    public static int triggerDepth(EvalContext context) {
        return context.triggerDepth();
    }
}
