package dev.holdfast.exec.expr.function;

/** The functions whose first argument is the OID of a sequence. */
public final class SequenceFunctions {

    /** These give the columns of a sequence that is read as a table. */
    public static final String VALUE = "SEQUENCE_VALUE";

    public static final String IS_CALLED = "SEQUENCE_IS_CALLED";

    private SequenceFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.volatileFunction("nextval(int4) int8", "next");
        family.volatileFunction("currval(int4) int8", "current");
        family.volatileFunction("lastval() int8", "last");
        family.volatileFunction(VALUE + "(int4) int8", "value");
        family.volatileFunction(IS_CALLED + "(int4) bool", "isCalled");
        family.volatileFunction("setval(int4,int8) int8", "set");
        family.volatileFunction("setval(int4,int8,bool) int8", "set");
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

    public static long value(EvalContext context, int oid) {
        return context.sequences().position(oid).value();
    }

    public static boolean isCalled(EvalContext context, int oid) {
        return context.sequences().position(oid).handedOut();
    }
}
