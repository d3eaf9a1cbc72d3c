package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import org.jspecify.annotations.Nullable;

/** A type without its modifiers. The PostgreSQL OID identifies it in files. */
public enum TypeKind {
    /** Boxed as Boolean. */
    BOOLEAN(16, "boolean", "bool", Layout.BIT),
    /** Boxed as Integer. */
    SMALLINT(21, "smallint", "int2", Layout.INT16),
    /** Boxed as Integer. */
    INTEGER(23, "integer", "int4", Layout.INT32),
    /** Boxed as Long. */
    BIGINT(20, "bigint", "int8", Layout.INT64),
    /** Boxed as BigDecimal, with a scale that is never negative. */
    NUMERIC(1700, "numeric", "numeric", Layout.VARIABLE),
    /** Boxed as Float. */
    REAL(700, "real", "float4", Layout.FLOAT32),
    /** Boxed as Double. */
    DOUBLE(701, "double precision", "float8", Layout.FLOAT64),
    /** UTF-8, boxed as String, as are the next two. */
    TEXT(25, "text", "text", Layout.VARIABLE),
    VARCHAR(1043, "character varying", "varchar", Layout.VARIABLE),
    CHAR(1042, "character", "bpchar", Layout.VARIABLE),
    /** Boxed as byte[]. */
    BYTEA(17, "bytea", "bytea", Layout.VARIABLE),
    /** Days since 1970, boxed as Integer. The two extreme values are the infinities. */
    DATE(1082, "date", "date", Layout.INT32),
    /** Microseconds since midnight, boxed as Long. */
    TIME(1083, "time without time zone", "time", Layout.INT64),
    /** Microseconds since 1970, boxed as Long. The two extreme values are the infinities. */
    TIMESTAMP(1114, "timestamp without time zone", "timestamp", Layout.INT64),
    /** As TIMESTAMP, in UTC. */
    TIMESTAMPTZ(1184, "timestamp with time zone", "timestamptz", Layout.INT64),
    /** Boxed as {@link Interval}. */
    INTERVAL(1186, "interval", "interval", Layout.BYTES16),
    /** Boxed as java.util.UUID. */
    UUID(2950, "uuid", "uuid", Layout.BYTES16),
    /** A quoted literal or NULL whose context has not given it a type yet. Boxed as String. */
    UNKNOWN(705, "unknown", "unknown", Layout.VARIABLE);

    private final int oid;
    private final String sqlName;
    private final String shortName;
    private final Layout layout;

    TypeKind(int oid, String sqlName, String shortName, Layout layout) {
        this.oid = oid;
        this.sqlName = sqlName;
        this.shortName = shortName;
        this.layout = layout;
    }

    public static TypeKind ofOid(int oid) {
        for (TypeKind kind : values()) {
            if (kind.oid == oid) {
                return kind;
            }
        }
        throw SqlState.DATA_CORRUPTED.error("the database names an unknown type, " + oid);
    }

    public static @Nullable TypeKind ofShortName(String name) {
        for (TypeKind kind : values()) {
            if (kind.shortName.equals(name)) {
                return kind;
            }
        }
        return null;
    }

    public int oid() {
        return oid;
    }

    /** The name in messages. */
    public String sqlName() {
        return sqlName;
    }

    /** The name in PostgreSQL's pg_type, and in function signatures. */
    public String shortName() {
        return shortName;
    }

    Layout layout() {
        return layout;
    }

    public boolean isInteger() {
        return this == SMALLINT || this == INTEGER || this == BIGINT;
    }

    public boolean isNumber() {
        return isInteger() || this == NUMERIC || this == REAL || this == DOUBLE;
    }

    public boolean isText() {
        return this == TEXT || this == VARCHAR || this == CHAR;
    }
}
