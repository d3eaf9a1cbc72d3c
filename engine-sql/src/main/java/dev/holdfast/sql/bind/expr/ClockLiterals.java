package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The literals 'now', 'today', 'tomorrow' and 'yesterday'. They follow the transaction's clock each
 * time that they are used.
 */
final class ClockLiterals {
    private static final List<String> DAYS = List.of("yesterday", "today", "tomorrow");

    private ClockLiterals() {}

    /** Null unless the text is one of the words and the type one that knows it. */
    static @Nullable Expr meaning(String text, SqlType type, FunctionRegistry functions) {
        if (type.kind() != TypeKind.DATE
                && type.kind() != TypeKind.TIMESTAMP
                && type.kind() != TypeKind.TIMESTAMPTZ
                && type.kind() != TypeKind.TIME) {
            return null;
        }
        String word = text.trim().toLowerCase(Locale.ROOT);
        if (word.equals("now")) {
            return as(functions.call("now()"), type);
        }
        if (!DAYS.contains(word) || type.kind() == TypeKind.TIME) {
            return null;
        }
        Expr today = as(functions.call("now()"), SqlType.DATE);
        Expr days = new Expr.Constant(SqlType.INTEGER, DAYS.indexOf(word) - 1);
        return as(functions.call("+(date,int4)", today, days), type);
    }

    private static Expr as(Expr moment, SqlType type) {
        return moment.type().equals(type) ? moment : new Expr.Cast(moment, type, true);
    }
}
