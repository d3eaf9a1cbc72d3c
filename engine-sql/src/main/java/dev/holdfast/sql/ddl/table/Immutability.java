package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Tells whether an expression gives the same value for the same row at any time and in any session,
 * as one whose value is stored must.
 */
public final class Immutability {
    private static final Set<TypeKind> OF_CALENDAR =
            Set.of(
                    TypeKind.DATE,
                    TypeKind.TIME,
                    TypeKind.TIMESTAMP,
                    TypeKind.TIMESTAMPTZ,
                    TypeKind.DATERANGE,
                    TypeKind.TSRANGE,
                    TypeKind.TSTZRANGE);

    private Immutability() {}

    public static boolean holds(Expr expr) {
        return !expr.contains(Immutability::varies);
    }

    private static boolean varies(Expr node) {
        if (node instanceof Expr.Call call) {
            return call.function().volatility() != SqlFunction.Volatility.IMMUTABLE;
        }
        return node instanceof Expr.Cast cast && varies(cast.operand().type(), cast.type());
    }

    /** A conversion may read the time zone, the clock (for 'now') or names that can be changed. */
    private static boolean varies(SqlType source, SqlType target) {
        TypeKind from = (source.isArray() ? source.element() : source).kind();
        TypeKind to = (target.isArray() ? target.element() : target).kind();
        if (source.isRecord() && target.isRecord()) {
            return IntStream.range(0, Math.min(source.fields().size(), target.fields().size()))
                    .anyMatch(i -> varies(source.fieldType(i), target.fieldType(i)));
        }
        if (from == to || from == TypeKind.UNKNOWN) {
            return false;
        }
        return from == TypeKind.TIMESTAMPTZ
                || to == TypeKind.TIMESTAMPTZ
                || ((to.isText() || to == TypeKind.CITEXT) && readsSettings(from))
                || ((from.isText() || from == TypeKind.CITEXT) && readsSettings(to));
    }

    private static boolean readsSettings(TypeKind kind) {
        return OF_CALENDAR.contains(kind)
                || kind == TypeKind.RECORD
                || kind == TypeKind.ENUM
                || kind.isObjectName();
    }
}
