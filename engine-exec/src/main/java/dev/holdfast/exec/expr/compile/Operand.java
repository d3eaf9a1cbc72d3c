package dev.holdfast.exec.expr.compile;

import dev.holdfast.core.type.SqlType;

/**
 * The locals that hold an evaluated expression.
 *
 * @param type for {@link Carrier#SCALED}, with the digits and the scale that the value is known to
 *     have
 * @param isNull a local that holds 1 for NULL and 0 otherwise, or {@link #NEVER_NULL}
 */
record Operand(SqlType type, Carrier carrier, int value, int isNull) {
    static final int NEVER_NULL = -1;

    boolean isNullable() {
        return isNull != NEVER_NULL;
    }

    Operand as(SqlType sameCarrier) {
        return new Operand(sameCarrier, carrier, value, isNull);
    }
}
