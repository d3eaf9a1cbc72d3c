package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A type with its modifiers.
 *
 * @param precision the characters of a text type, the digits of a numeric, or the fractional digits
 *     of a time type; {@link #UNBOUNDED} if none was given
 * @param arrayElement the type of an array's elements; use {@link #element}
 * @param enumeration the labels of an enum
 * @param composite the fields of a row type
 * @param domain the domain that this is, in which case the rest describes its base type
 */
public record SqlType(
        TypeKind kind,
        int precision,
        int scale,
        @Nullable SqlType arrayElement,
        @Nullable Enumeration enumeration,
        @Nullable Composite composite,
        @Nullable UserType domain) {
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

    public static final SqlType JSON = of(TypeKind.JSON);
    public static final SqlType JSONB = of(TypeKind.JSONB);
    public static final SqlType REGCLASS = of(TypeKind.REGCLASS);

    public static final SqlType OID = of(TypeKind.OID);

    /** Any row type, as a function's parameter. As its result, the call must supply the fields. */
    public static final SqlType RECORD = of(TypeKind.RECORD);

    private static final int RECORD_ARRAY_OID = 2287;

    /** The most fractional digits of a time type. */
    public static final int MAX_FRACTION_DIGITS = 6;

    /** The header that PostgreSQL counts into the modifier of a type of varying length. */
    static final int TYPMOD_HEADER = 4;

    /**
     * Keeps the OIDs of arrays of domains and enums apart from those that the catalog hands out.
     */
    public static final int USER_ARRAY_OIDS = 1 << 30;

    public SqlType(TypeKind kind, int precision, int scale) {
        this(kind, precision, scale, null, null, null, null);
    }

    public static SqlType arrayOf(SqlType element) {
        if (element.isArray()) {
            throw ArrayValues.multidimensional();
        }
        return new SqlType(TypeKind.ARRAY, UNBOUNDED, 0, element, null, null, null);
    }

    public static SqlType of(Enumeration enumeration) {
        return new SqlType(TypeKind.ENUM, UNBOUNDED, 0, null, enumeration, null, null);
    }

    public static SqlType of(Composite composite) {
        return new SqlType(TypeKind.RECORD, UNBOUNDED, 0, null, null, composite, null);
    }

    /** A type of any kind but ARRAY and ENUM. */
    public static SqlType of(TypeKind kind) {
        return new SqlType(kind, UNBOUNDED, 0);
    }

    public DataType dataType() {
        return kind.dataType();
    }

    public boolean isBounded() {
        return precision != UNBOUNDED;
    }

    /**
     * The type without modifiers or domain, its elements' included. Expressions work in such types.
     */
    public SqlType unbounded() {
        if (isArray()) {
            return arrayOf(element().unbounded());
        }
        return isBounded() || domain != null
                ? new SqlType(kind, UNBOUNDED, 0, null, enumeration, composite, null)
                : this;
    }

    /** The same base type as another domain, or as none. */
    public SqlType withDomain(@Nullable UserType other) {
        return new SqlType(kind, precision, scale, arrayElement, enumeration, composite, other);
    }

    /** The type with its modifiers, but with no domain, at the top or in its elements. */
    public SqlType base() {
        return isArray() ? arrayOf(element().base()) : withDomain(null);
    }

    /** Whether it, its element or one of its fields is a domain. */
    public boolean hasDomain() {
        if (composite != null) {
            for (Composite.Field field : composite.fields()) {
                if (field.type().hasDomain()) {
                    return true;
                }
            }
        }
        return domain != null || (isArray() && element().hasDomain());
    }

    public boolean isRecord() {
        return kind == TypeKind.RECORD;
    }

    /** The fields of a row type, and none for any other. */
    public List<Composite.Field> fields() {
        return composite == null ? List.of() : composite.fields();
    }

    public SqlType fieldType(int position) {
        return fields().get(position).type();
    }

    /** The identity of an enum or a named row type, also under a domain. */
    public @Nullable UserType userType() {
        return enumeration != null
                ? enumeration.identity()
                : composite != null ? composite.identity() : null;
    }

    public boolean isArray() {
        return kind == TypeKind.ARRAY;
    }

    /** The type of the elements of an array or a vector, or of a range's ends. */
    public SqlType element() {
        if (kind.isVector()) {
            return kind == TypeKind.INT2VECTOR ? SMALLINT : INTEGER;
        }
        return arrayElement != null
                ? arrayElement
                : of(Objects.requireNonNull(kind.rangeElement()));
    }

    /** Whether values can be compared, and so sorted, grouped and used in keys. */
    public boolean isComparable() {
        if (composite != null) {
            for (Composite.Field field : composite.fields()) {
                if (!field.type().isComparable()) {
                    return false;
                }
            }
        }
        return isArray()
                ? element().isComparable()
                : kind != TypeKind.JSON && kind != TypeKind.JSONPATH;
    }

    /** Whether the two differ at most in modifiers and domains. */
    public boolean isSameKindAs(SqlType other) {
        if (kind != other.kind) {
            return false;
        }
        if (composite != null && other.composite != null) {
            return composite.isSameKindAs(other.composite);
        }
        if (enumeration != null && other.enumeration != null) {
            return enumeration.identity().oid() == other.enumeration.identity().oid();
        }
        return !isArray() || element().isSameKindAs(other.element());
    }

    /** The name in pg_type, of the base type if this is a domain. */
    public String shortName() {
        if (isArray()) {
            return "_" + element().shortName();
        }
        UserType named = userType();
        return named != null ? named.sqlName() : kind.shortName();
    }

    /** The OID in pg_type. */
    public int oid() {
        if (domain != null) {
            return domain.oid();
        }
        if (isArray()) {
            return hasDomain() || element().userType() != null
                    ? USER_ARRAY_OIDS + element().oid()
                    : element().isRecord() ? RECORD_ARRAY_OID : element().kind.arrayOid;
        }
        UserType named = userType();
        return named != null ? named.oid() : kind.oid();
    }

    /**
     * Its modifiers as {@code pg_attribute.atttypmod} packs them, or -1. Those of a domain belong
     * to its base type.
     */
    public int typmod() {
        if (domain == null && isArray()) {
            return element().typmod();
        }
        return domain == null && isBounded() ? dataType().typmod(this) : -1;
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
        return isScaledLong() ? Layout.INT64 : kind.layout;
    }

    /** Whether a value of this type has the same bytes as that value of {@code other}. */
    public boolean sharesEncodingWith(SqlType other) {
        if (kind.isText() && other.kind.isText()) {
            return true;
        }
        return isSameKindAs(other)
                && layout() == other.layout()
                && (!isScaledLong() || scale == other.scale);
    }

    /** The type as PostgreSQL prints it. */
    @Override
    public String toString() {
        if (domain != null) {
            return domain.sqlName();
        }
        if (isArray()) {
            return element() + "[]";
        }
        if (userType() != null) {
            return shortName();
        }
        if (isBounded()) {
            return dataType().modifiedName(this);
        }
        // Without its quotes, bit means bit(1).
        return kind == TypeKind.CHAR
                ? kind.shortName()
                : kind == TypeKind.BIT ? "\"bit\"" : kind.sqlName();
    }

    static void requireModifier(int value, int min, int max, String what) {
        if (value < min || value > max) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    what + " must be between " + min + " and " + max + ", not " + value);
        }
    }

    // Written out for a quick start: see docs/architecture.md.
    @Override
    public boolean equals(@Nullable Object other) {
        return this == other
                || (other instanceof SqlType that
                        && kind == that.kind
                        && precision == that.precision
                        && scale == that.scale
                        && Objects.equals(arrayElement, that.arrayElement)
                        && Objects.equals(enumeration, that.enumeration)
                        && Objects.equals(composite, that.composite)
                        && Objects.equals(domain, that.domain));
    }

    @Override
    public int hashCode() {
        return Objects.hash(kind, precision, scale, arrayElement, enumeration, composite, domain);
    }
}
