package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import org.jspecify.annotations.Nullable;

/**
 * A type without its modifiers. The PostgreSQL OID identifies it in files. A new type takes a
 * constant here and a line in {@link #newDataType}, whose class says how its values are boxed.
 */
public enum TypeKind {
    BOOLEAN(16, 1000, "boolean", "bool", Layout.BIT),
    SMALLINT(21, 1005, "smallint", "int2", Layout.INT16),
    INTEGER(23, 1007, "integer", "int4", Layout.INT32),
    BIGINT(20, 1016, "bigint", "int8", Layout.INT64),
    NUMERIC(1700, 1231, "numeric", "numeric", Layout.VARIABLE),
    REAL(700, 1021, "real", "float4", Layout.FLOAT32),
    DOUBLE(701, 1022, "double precision", "float8", Layout.FLOAT64),
    TEXT(25, 1009, "text", "text", Layout.VARIABLE),
    VARCHAR(1043, 1015, "character varying", "varchar", Layout.VARIABLE),
    CHAR(1042, 1014, "character", "bpchar", Layout.VARIABLE),
    NAME(19, 1003, "name", "name", Layout.VARIABLE),
    BYTEA(17, 1001, "bytea", "bytea", Layout.VARIABLE),
    DATE(1082, 1182, "date", "date", Layout.INT32),
    TIME(1083, 1183, "time without time zone", "time", Layout.INT64),
    TIMESTAMP(1114, 1115, "timestamp without time zone", "timestamp", Layout.INT64),
    TIMESTAMPTZ(1184, 1185, "timestamp with time zone", "timestamptz", Layout.INT64),
    INTERVAL(1186, 1187, "interval", "interval", Layout.BYTES16),
    UUID(2950, 2951, "uuid", "uuid", Layout.BYTES16),
    JSON(114, 199, "json", "json", Layout.VARIABLE),
    JSONB(3802, 3807, "jsonb", "jsonb", Layout.VARIABLE),
    INT4RANGE(3904, 3905, "int4range", "int4range", Layout.VARIABLE),
    INT8RANGE(3926, 3927, "int8range", "int8range", Layout.VARIABLE),
    NUMRANGE(3906, 3907, "numrange", "numrange", Layout.VARIABLE),
    DATERANGE(3912, 3913, "daterange", "daterange", Layout.VARIABLE),
    TSRANGE(3908, 3909, "tsrange", "tsrange", Layout.VARIABLE),
    TSTZRANGE(3910, 3911, "tstzrange", "tstzrange", Layout.VARIABLE),
    ARRAY(2277, 0, "anyarray", "anyarray", Layout.VARIABLE),
    ENUM(3500, 0, "anyenum", "anyenum", Layout.VARIABLE),
    RECORD(2249, 0, "record", "record", Layout.VARIABLE),
    REGCLASS(2205, 2210, "regclass", "regclass", Layout.VARIABLE),
    TID(27, 1010, "tid", "tid", Layout.VARIABLE),
    /** An extension's type has no fixed OID in PostgreSQL. These lie below those of definitions. */
    CITEXT(16_000, 16_001, "citext", "citext", Layout.VARIABLE),
    INET(869, 1041, "inet", "inet", Layout.VARIABLE),
    CIDR(650, 651, "cidr", "cidr", Layout.VARIABLE),
    BIT(1560, 1561, "bit", "bit", Layout.VARIABLE),
    VARBIT(1562, 1563, "bit varying", "varbit", Layout.VARIABLE),
    TSVECTOR(3614, 3643, "tsvector", "tsvector", Layout.VARIABLE),
    TSQUERY(3615, 3645, "tsquery", "tsquery", Layout.VARIABLE),
    REGCONFIG(3734, 3735, "regconfig", "regconfig", Layout.VARIABLE),
    /**
     * Only queries under {@code postgres_exact} have these two. Wherever a type is stored, they
     * mean integer and text.
     */
    OID(26, 1028, "oid", "oid", Layout.INT32),
    CODE(18, 1002, "\"char\"", "char", Layout.VARIABLE),
    REGTYPE(2206, 2211, "regtype", "regtype", Layout.VARIABLE),
    REGPROC(24, 1008, "regproc", "regproc", Layout.VARIABLE),
    REGPROCEDURE(2202, 2207, "regprocedure", "regprocedure", Layout.VARIABLE),
    REGNAMESPACE(4089, 4090, "regnamespace", "regnamespace", Layout.VARIABLE),
    REGROLE(4096, 4097, "regrole", "regrole", Layout.VARIABLE),
    INT2VECTOR(22, 1006, "int2vector", "int2vector", Layout.VARIABLE),
    OIDVECTOR(30, 1013, "oidvector", "oidvector", Layout.VARIABLE),
    JSONPATH(4072, 4073, "jsonpath", "jsonpath", Layout.VARIABLE),
    /** A quoted literal or NULL whose context has not given it a type yet. Boxed as String. */
    UNKNOWN(705, 0, "unknown", "unknown", Layout.VARIABLE);

    final int arrayOid;
    final Layout layout;
    private final int oid;
    private final String sqlName;
    private final String shortName;

    @SuppressWarnings("ImmutableEnumChecker") // It has no state, so a race to set it is harmless.
    private @Nullable DataType dataType;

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

    /** Made at first use, so that a program loads the classes of only those types that it meets. */
    DataType dataType() {
        DataType known = dataType;
        if (known == null) {
            known = newDataType();
            dataType = known;
        }
        return known;
    }

    private DataType newDataType() {
        return switch (this) {
            case BOOLEAN -> new BooleanType();
            case SMALLINT, INTEGER, BIGINT, REAL, DOUBLE -> new NumberType();
            case NUMERIC -> new NumericType();
            case TEXT, VARCHAR, CHAR, NAME, UNKNOWN -> new TextType();
            case BYTEA -> new ByteaType();
            case DATE, TIME, TIMESTAMP, TIMESTAMPTZ -> new DateTimeType();
            case INTERVAL -> new IntervalType();
            case UUID -> new UuidType();
            case TID -> new TidType();
            case CITEXT -> new CitextType();
            case INET, CIDR -> new InetType();
            case BIT, VARBIT -> new BitType();
            case TSVECTOR, TSQUERY, REGCONFIG -> new TextSearchType();
            case JSON, JSONB -> new JsonType();
            case JSONPATH -> new JsonPathType();
            case INT4RANGE, INT8RANGE, NUMRANGE, DATERANGE, TSRANGE, TSTZRANGE -> new RangeType();
            case ARRAY -> new ArrayType();
            case RECORD -> new RecordType();
            case ENUM, REGCLASS, REGTYPE, REGPROC, REGPROCEDURE, REGNAMESPACE, REGROLE ->
                    new LabelType();
            case OID -> new OidType();
            case CODE -> new CodeType();
            case INT2VECTOR, OIDVECTOR -> new VectorType();
        };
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

    public boolean isInteger() {
        return this == SMALLINT || this == INTEGER || this == BIGINT;
    }

    public boolean isNumber() {
        return isInteger() || this == NUMERIC || this == REAL || this == DOUBLE;
    }

    public boolean isText() {
        return this == TEXT || this == VARCHAR || this == CHAR || this == NAME;
    }

    /** Whether the kind is a type by itself, which a column may have. */
    public boolean isConcrete() {
        return arrayOid != 0;
    }

    /** Whether equal values have equal bytes in a vector, apart from padding, and sort by them. */
    public boolean isBytewise() {
        return isText() || this == BYTEA || this == UUID;
    }

    /** Whether a value is an OID that shows as the name of its object. */
    public boolean isObjectName() {
        return this == REGCLASS
                || this == REGTYPE
                || this == REGPROC
                || this == REGPROCEDURE
                || this == REGNAMESPACE
                || this == REGROLE;
    }

    /** Whether it is one of the catalog's lists of numbers, whose subscripts start at 0. */
    public boolean isVector() {
        return this == INT2VECTOR || this == OIDVECTOR;
    }

    public boolean isBits() {
        return this == BIT || this == VARBIT;
    }

    public boolean isNetwork() {
        return this == INET || this == CIDR;
    }

    public boolean isJson() {
        return this == JSON || this == JSONB;
    }

    public boolean isRange() {
        return rangeElement() != null;
    }

    @Nullable TypeKind rangeElement() {
        return switch (this) {
            case INT4RANGE -> INTEGER;
            case INT8RANGE -> BIGINT;
            case NUMRANGE -> NUMERIC;
            case DATERANGE -> DATE;
            case TSRANGE -> TIMESTAMP;
            case TSTZRANGE -> TIMESTAMPTZ;
            default -> null;
        };
    }
}
