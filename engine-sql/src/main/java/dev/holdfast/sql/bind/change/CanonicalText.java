package dev.holdfast.sql.bind.change;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.Casts;
import java.math.BigDecimal;

/**
 * Spells expressions so that those which differ only in casts that change no value are spelt alike.
 * A dump and restore, and a change of a column's type, leave such casts in a definition.
 */
record CanonicalText(ExprText text) {
    String of(Expr expr) {
        return text.of(expr.rewrite(CanonicalText::plain));
    }

    private static Expr plain(Expr node) {
        if (node instanceof Expr.Constant constant && isPlainText(constant.type())) {
            return new Expr.Constant(SqlType.TEXT, constant.value());
        }
        if (node instanceof Expr.Constant constant
                && constant.type().kind().isInteger()
                && constant.value() instanceof Number number) {
            return new Expr.Constant(SqlType.BIGINT, number.longValue());
        }
        if (node instanceof Expr.Cast cast
                && cast.type().equals(SqlType.NUMERIC)
                && cast.operand() instanceof Expr.Constant constant
                && constant.value() instanceof Long whole
                && constant.type().kind().isInteger()) {
            return new Expr.Constant(SqlType.NUMERIC, BigDecimal.valueOf(whole));
        }
        return node instanceof Expr.Cast cast && keepsValue(cast.operand(), cast.type())
                ? cast.operand()
                : node;
    }

    private static boolean keepsValue(Expr operand, SqlType to) {
        SqlType from = operand.type();
        return !to.isBounded()
                && !to.hasDomain()
                && ((isPlainText(from) && isPlainText(to))
                        || (from.kind().isInteger()
                                && to.kind().isInteger()
                                && (operand instanceof Expr.Constant
                                        || Casts.allows(from, to, Casts.Place.IMPLICIT))));
    }

    private static boolean isPlainText(SqlType type) {
        return type.kind() == TypeKind.TEXT || type.kind() == TypeKind.VARCHAR;
    }
}
