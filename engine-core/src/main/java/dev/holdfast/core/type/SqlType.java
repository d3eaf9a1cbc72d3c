package dev.holdfast.core.type;

/**
 * A type with its modifiers.
 *
 * @param precision the characters of a text type, the digits of a numeric, or the fractional digits
 *     of a time type; {@link #UNBOUNDED} if none was given
 */
public record SqlType(TypeKind kind, int precision, int scale) {
    public static final int UNBOUNDED = -1;

    /** The most digits of a numeric that is stored as a scaled long. */
    public static final int SCALED_LONG_DIGITS = 18;

    public static final SqlType BOOLEAN = of(TypeKind.BOOLEAN);
    public static final SqlType SMALLINT = of(TypeKind.SMALLINT);
    public static final SqlType INTEGER = of(TypeKind.INTEGER);
    public static final SqlType BIGINT = of(TypeKind.BIGINT);
    public static final SqlType NUMERIC = of(TypeKind.NUMERIC);
    public static final SqlType REAL = of(TypeKind.REAL);
    public static final SqlType DOUBLE = of(TypeKind.DOUBLE);
    public static final SqlType TEXT = of(TypeKind.TEXT);
    public static final SqlType BYTEA = of(TypeKind.BYTEA);
    public static final SqlType DATE = of(TypeKind.DATE);
    public static final SqlType TIME = of(TypeKind.TIME);
    public static final SqlType TIMESTAMP = of(TypeKind.TIMESTAMP);
    public static final SqlType TIMESTAMPTZ = of(TypeKind.TIMESTAMPTZ);
    public static final SqlType INTERVAL = of(TypeKind.INTERVAL);
    public static final SqlType UUID = of(TypeKind.UUID);
    public static final SqlType UNKNOWN = of(TypeKind.UNKNOWN);

    public static SqlType of(TypeKind kind) {
        return new SqlType(kind, UNBOUNDED, 0);
    }

    public boolean isBounded() {
        return precision != UNBOUNDED;
    }

    public SqlType unbounded() {
        return isBounded() ? of(kind) : this;
    }

    /** Whether values are stored as a long that counts units of 10^-scale. */
    public boolean isScaledLong() {
        return kind == TypeKind.NUMERIC
                && isBounded()
                && precision <= SCALED_LONG_DIGITS
                && scale >= 0
                && scale <= SCALED_LONG_DIGITS;
    }

    public Layout layout() {
        return isScaledLong() ? Layout.INT64 : kind.layout();
    }

    /** Whether a value of this type has the same bytes as that value of {@code other}. */
    public boolean sharesEncodingWith(SqlType other) {
        if (kind.isText() && other.kind.isText()) {
            return true;
        }
        return kind == other.kind
                && layout() == other.layout()
                && (!isScaledLong() || scale == other.scale);
    }

    /** The type as PostgreSQL prints it. */
    @Override
    public String toString() {
        String name = kind.sqlName();
        if (!isBounded()) {
            return kind == TypeKind.CHAR ? kind.shortName() : name;
        }
        return switch (kind) {
            case NUMERIC -> name + "(" + precision + "," + scale + ")";
            case TIME, TIMESTAMP, TIMESTAMPTZ -> name.replaceFirst(" ", "(" + precision + ") ");
            default -> name + "(" + precision + ")";
        };
    }
}
