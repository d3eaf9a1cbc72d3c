package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.system.Descriptions;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.TypeKind;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The functions that look up a definition by a name that is known only when they run, and its
 * comment.
 */
public final class LookupFunctions {

    private LookupFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.stable("to_regclass(text) regclass", "findRelation");
        family.stable("regclass(text) regclass", "relation");
        family.stable("pg_get_serial_sequence(text,text) text", "serialSequence");
        family.stable("obj_description(int4) text", "description");
        family.stable("obj_description(int4,text) text", "description");
        family.stable("col_description(int4,int4) text", "columnDescription");
        family.volatileFunction("nextval(regclass) int8", "sequence");
        family.volatileFunction("currval(regclass) int8", "sequence");
        family.volatileFunction("setval(regclass,int8) int8", "sequence");
        family.volatileFunction("setval(regclass,int8,bool) int8", "sequence");
    }

    public static @Nullable RankedLabel findRelation(EvalContext context, String text) {
        return context.objectNames().find(TypeKind.REGCLASS, text);
    }

    public static RankedLabel relation(EvalContext context, String text) {
        return context.objectNames().require(TypeKind.REGCLASS, text);
    }

    /**
     * As in PostgreSQL, the table's name is read as SQL reads it, and the column's is taken as it
     * is.
     */
    public static @Nullable String serialSequence(
            EvalContext context, String relation, String column) {
        if (context.catalog().find((int) relation(context, relation).rank())
                instanceof TableDef table) {
            SequenceDef.Owner owner = new SequenceDef.Owner(table.oid(), table.column(column).id());
            for (SequenceDef sequence : context.catalog().sequencesOf(table.oid())) {
                if (owner.equals(sequence.owner())) {
                    return sequence.qualifiedName().toFullSql();
                }
            }
        }
        return null;
    }

    public static @Nullable String description(EvalContext context, int oid) {
        return Descriptions.find(context.catalog(), null, oid, 0);
    }

    public static @Nullable String description(EvalContext context, int oid, String relation) {
        return Descriptions.find(context.catalog(), relation, oid, 0);
    }

    public static @Nullable String columnDescription(EvalContext context, int oid, int column) {
        return Descriptions.find(context.catalog(), "pg_class", oid, column);
    }

    public static @Nullable Object sequence(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        if (!(values[0] instanceof RankedLabel relation) || Arrays.asList(values).contains(null)) {
            return null;
        }
        int oid = (int) relation.rank();
        if (!(context.catalog().find(oid) instanceof SequenceDef)) {
            throw SqlState.WRONG_OBJECT_TYPE.error("\"" + relation.text() + "\" is not a sequence");
        }
        if (values.length > 1 && values[1] instanceof Long value) {
            return SequenceFunctions.set(
                    context, oid, value, values.length == 2 || Boolean.TRUE.equals(values[2]));
        }
        return call.function().name().equals("nextval")
                ? context.sequences().next(oid)
                : context.sequences().current(oid);
    }
}
