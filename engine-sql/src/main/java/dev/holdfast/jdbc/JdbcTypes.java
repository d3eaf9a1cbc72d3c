package dev.holdfast.jdbc;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.math.BigDecimal;
import java.sql.Array;
import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How SQL types look to JDBC: with the codes, names and sizes that PostgreSQL's driver gives them.
 */
final class JdbcTypes {
    /** The size of a type that has no limit. */
    static final int UNLIMITED = Integer.MAX_VALUE;

    private JdbcTypes() {}

    static int code(SqlType type) {
        return switch (type.kind()) {
            case BOOLEAN -> Types.BIT;
            case SMALLINT -> Types.SMALLINT;
            case INTEGER, OID -> Types.INTEGER;
            case BIGINT -> Types.BIGINT;
            case NUMERIC -> Types.NUMERIC;
            case REAL -> Types.REAL;
            case DOUBLE -> Types.DOUBLE;
            case TEXT, VARCHAR, NAME, UNKNOWN, ENUM -> Types.VARCHAR;
            case CHAR, CODE -> Types.CHAR;
            case BYTEA -> Types.BINARY;
            case DATE -> Types.DATE;
            case TIME -> Types.TIME;
            case TIMESTAMP, TIMESTAMPTZ -> Types.TIMESTAMP;
            case ARRAY -> Types.ARRAY;
            case RECORD -> type.userType() == null ? Types.OTHER : Types.STRUCT;
            default -> Types.OTHER;
        };
    }

    /** The type that a code stands for, or null if it leaves that to the value. */
    static @Nullable SqlType sqlType(int code) {
        return switch (code) {
            case Types.BIT, Types.BOOLEAN -> SqlType.BOOLEAN;
            case Types.TINYINT, Types.SMALLINT -> SqlType.SMALLINT;
            case Types.INTEGER -> SqlType.INTEGER;
            case Types.BIGINT -> SqlType.BIGINT;
            case Types.NUMERIC, Types.DECIMAL -> SqlType.NUMERIC;
            case Types.REAL -> SqlType.REAL;
            case Types.FLOAT, Types.DOUBLE -> SqlType.DOUBLE;
            case Types.CHAR,
                    Types.VARCHAR,
                    Types.LONGVARCHAR,
                    Types.NCHAR,
                    Types.NVARCHAR,
                    Types.LONGNVARCHAR,
                    Types.CLOB,
                    Types.NCLOB ->
                    SqlType.TEXT;
            case Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB -> SqlType.BYTEA;
            case Types.DATE -> SqlType.DATE;
            case Types.TIME -> SqlType.TIME;
            case Types.TIMESTAMP -> SqlType.TIMESTAMP;
            case Types.TIMESTAMP_WITH_TIMEZONE -> SqlType.TIMESTAMPTZ;
            default -> null;
        };
    }

    static String name(SqlType type) {
        return (type.kind() == TypeKind.UNKNOWN ? SqlType.TEXT : type).shortName();
    }

    static Class<?> javaClass(SqlType type) {
        return switch (type.kind()) {
            case BOOLEAN -> Boolean.class;
            case SMALLINT, INTEGER, OID -> Integer.class;
            case BIGINT -> Long.class;
            case NUMERIC -> BigDecimal.class;
            case REAL -> Float.class;
            case DOUBLE -> Double.class;
            case BYTEA -> byte[].class;
            case DATE -> Date.class;
            case TIME -> Time.class;
            case TIMESTAMP, TIMESTAMPTZ -> Timestamp.class;
            case UUID -> UUID.class;
            case ARRAY -> Array.class;
            default -> String.class;
        };
    }

    static int precision(SqlType type) {
        return switch (type.kind()) {
            case SMALLINT -> 5;
            case INTEGER -> 10;
            case BIGINT -> 19;
            case REAL -> 8;
            case DOUBLE -> 17;
            case NUMERIC -> type.isBounded() ? type.precision() : 0;
            case ARRAY -> precision(type.element());
            default -> displaySize(type);
        };
    }

    static int scale(SqlType type) {
        return switch (type.kind()) {
            case NUMERIC -> type.scale();
            case REAL, DOUBLE -> precision(type);
            case TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL ->
                    type.isBounded() ? type.precision() : SqlType.MAX_FRACTION_DIGITS;
            case ARRAY -> scale(type.element());
            default -> 0;
        };
    }

    /** The most characters in a value's text. */
    static int displaySize(SqlType type) {
        int fraction = type.kind().isNumber() || scale(type) == 0 ? 0 : scale(type) + 1;
        return switch (type.kind()) {
            case BOOLEAN -> 1;
            case SMALLINT, INTEGER, BIGINT -> precision(type) + 1;
            case REAL -> 15;
            case DOUBLE -> 25;
            case NUMERIC ->
                    type.isBounded() ? type.precision() + (type.scale() > 0 ? 2 : 1) : 131_089;
            case VARCHAR, CHAR -> type.isBounded() ? type.precision() : UNLIMITED;
            case DATE -> 13;
            case TIME -> 8 + fraction;
            case TIMESTAMP -> 22 + fraction;
            case TIMESTAMPTZ -> 28 + fraction;
            case INTERVAL -> 49;
            default -> UNLIMITED;
        };
    }
}
