package dev.holdfast.exec.expr.compile;

import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.Arrays;
import org.objectweb.asm.Type;

/** The Java type in which generated code holds a value. */
enum Carrier {
    BOOLEAN(boolean.class),
    INT(int.class),
    LONG(long.class),
    FLOAT(float.class),
    DOUBLE(double.class),
    /** A numeric, as a long that counts units of a scale known when compiling. */
    SCALED(long.class),
    SLICE(Slice.class),
    /** The boxed value. */
    OBJECT(Object.class);

    private final Class<?> java;

    Carrier(Class<?> java) {
        this.java = java;
    }

    /** The carrier that can hold any value of the type's kind. */
    static Carrier of(SqlType type) {
        if (type.kind().isText() || type.kind() == TypeKind.BYTEA) {
            return SLICE;
        }
        return switch (type.unbounded().layout()) {
            case BIT -> BOOLEAN;
            case INT16, INT32 -> INT;
            case INT64 -> LONG;
            case FLOAT32 -> FLOAT;
            case FLOAT64 -> DOUBLE;
            case BYTES16, VARIABLE -> OBJECT;
        };
    }

    static Carrier of(Class<?> java) {
        return Arrays.stream(values())
                .filter(carrier -> carrier.java == java)
                .findFirst()
                .orElse(OBJECT);
    }

    Type type() {
        return Type.getType(java);
    }

    boolean isPrimitive() {
        return java.isPrimitive();
    }
}
