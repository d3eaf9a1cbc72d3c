package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import java.util.Set;

/** The functions whose first argument is the OID of a sequence. */
public final class SequenceFunctions {
    public static final Set<String> NAMES = Set.of("nextval", "currval", "setval");

    private SequenceFunctions() {}

    static void define(Functions.Family family) {
        family.changing("nextval(int4) int8", "next");
        family.changing("currval(int4) int8", "current");
        family.changing("lastval() int8", "last");
        family.changing("setval(int4,int8) int8", "set");
        family.changing("setval(int4,int8,bool) int8", "set");
    }

    /** The expression {@code nextval(sequence)}. */
    public static Expr nextValueOf(int oid) {
        return new Expr.Call(
                Functions.withSignature("nextval(int4)"),
                List.of(new Expr.Constant(SqlType.INTEGER, oid)),
                SqlType.BIGINT);
    }

    public static long next(EvalContext context, int oid) {
        return context.sequences().next(oid);
    }

    public static long current(EvalContext context, int oid) {
        return context.sequences().current(oid);
    }

    public static long last(EvalContext context) {
        return context.sequences().last();
    }

    public static long set(EvalContext context, int oid, long value) {
        return set(context, oid, value, true);
    }

    public static long set(EvalContext context, int oid, long value, boolean handedOut) {
        context.sequences().set(oid, value, handedOut);
        return value;
    }
}
