package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import org.jspecify.annotations.Nullable;

/** A type without its modifiers. The PostgreSQL OID identifies it in files. */
public enum TypeKind {
    /** Boxed as Boolean. */
    BOOLEAN(16, 1000, "boolean", "bool", Layout.BIT),
    /** Boxed as Integer. */
    SMALLINT(21, 1005, "smallint", "int2", Layout.INT16),
    /** Boxed as Integer. */
    INTEGER(23, 1007, "integer", "int4", Layout.INT32),
    /** Boxed as Long. */
    BIGINT(20, 1016, "bigint", "int8", Layout.INT64),
    /** Boxed as BigDecimal, with a scale that is never negative. */
    NUMERIC(1700, 1231, "numeric", "numeric", Layout.VARIABLE),
    /** Boxed as Float. */
    REAL(700, 1021, "real", "float4", Layout.FLOAT32),
    /** Boxed as Double. */
    DOUBLE(701, 1022, "double precision", "float8", Layout.FLOAT64),
    /** UTF-8, boxed as String, as are the next two. */
    TEXT(25, 1009, "text", "text", Layout.VARIABLE),
    VARCHAR(1043, 1015, "character varying", "varchar", Layout.VARIABLE),
    CHAR(1042, 1014, "character", "bpchar", Layout.VARIABLE),
    /** Boxed as byte[]. */
    BYTEA(17, 1001, "bytea", "bytea", Layout.VARIABLE),
    /** Days since 1970, boxed as Integer. The two extreme values are the infinities. */
    DATE(1082, 1182, "date", "date", Layout.INT32),
    /** Microseconds since midnight, boxed as Long. */
    TIME(1083, 1183, "time without time zone", "time", Layout.INT64),
    /** Microseconds since 1970, boxed as Long. The two extreme values are the infinities. */
    TIMESTAMP(1114, 1115, "timestamp without time zone", "timestamp", Layout.INT64),
    /** As TIMESTAMP, in UTC. */
    TIMESTAMPTZ(1184, 1185, "timestamp with time zone", "timestamptz", Layout.INT64),
    /** Boxed as {@link Interval}. */
    INTERVAL(1186, 1187, "interval", "interval", Layout.BYTES16),
    /** Boxed as java.util.UUID. */
    UUID(2950, 2951, "uuid", "uuid", Layout.BYTES16),
    /** Boxed as String, as it was written. */
    JSON(114, 199, "json", "json", Layout.VARIABLE),
    /** Boxed as String, in the canonical form that {@link JsonText#format} gives. */
    JSONB(3802, 3807, "jsonb", "jsonb", Layout.VARIABLE),
    /** Boxed as {@link Range}, as are the next five. */
    INT4RANGE(3904, 3905, "int4range", "int4range", Layout.VARIABLE),
    INT8RANGE(3926, 3927, "int8range", "int8range", Layout.VARIABLE),
    NUMRANGE(3906, 3907, "numrange", "numrange", Layout.VARIABLE),
    DATERANGE(3912, 3913, "daterange", "daterange", Layout.VARIABLE),
    TSRANGE(3908, 3909, "tsrange", "tsrange", Layout.VARIABLE),
    TSTZRANGE(3910, 3911, "tstzrange", "tstzrange", Layout.VARIABLE),
    /** Of one dimension, boxed as a List: see {@link ArrayValues}. */
    ARRAY(2277, 0, "anyarray", "anyarray", Layout.VARIABLE),
    /** Boxed as {@link RankedLabel}. */
    ENUM(3500, 0, "anyenum", "anyenum", Layout.VARIABLE),
    /** A relation's OID and name, boxed as {@link RankedLabel}. */
    REGCLASS(2205, 2210, "regclass", "regclass", Layout.VARIABLE),
    /** A quoted literal or NULL whose context has not given it a type yet. Boxed as String. */
    UNKNOWN(705, 0, "unknown", "unknown", Layout.VARIABLE);

    private final int oid;
    private final int arrayOid;
    private final String sqlName;
    private final String shortName;
    private final Layout layout;

    TypeKind(int oid, int arrayOid, String sqlName, String shortName, Layout layout) {
        this.oid = oid;
        this.arrayOid = arrayOid;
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

    int arrayOid() {
        return arrayOid;
    }

    /** Whether the kind is a type by itself, which a column may have. */
    public boolean isConcrete() {
        return arrayOid != 0;
    }

    public boolean isJson() {
        return this == JSON || this == JSONB;
    }

    public boolean isRange() {
        return switch (this) {
            case INT4RANGE, INT8RANGE, NUMRANGE, DATERANGE, TSRANGE, TSTZRANGE -> true;
            default -> false;
        };
    }

    TypeKind rangeElement() {
        return switch (this) {
            case INT4RANGE -> INTEGER;
            case INT8RANGE -> BIGINT;
            case NUMRANGE -> NUMERIC;
            case DATERANGE -> DATE;
            case TSRANGE -> TIMESTAMP;
            case TSTZRANGE -> TIMESTAMPTZ;
            default -> throw new IllegalStateException(this + " has no elements");
        };
    }
}
