package dev.holdfast.catalog.text;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import java.time.ZoneOffset;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes values as SQL literals. */
public final class Literals {
    private static final Pattern WHOLE = Pattern.compile("\\d{1,9}");
    private static final Pattern UNSIGNED = Pattern.compile("\\d+(\\.\\d+)?");

    private Literals() {}

    public static String quote(String text) {
        return "'" + text.replace("'", "''") + "'";
    }

    /** A literal that takes its type from where it stands. */
    public static String plain(SqlType type, @Nullable Object value) {
        if (value == null) {
            return "NULL";
        } else if (value instanceof Boolean truth) {
            return truth.toString();
        }
        String text = ValueText.format(type, value, ZoneOffset.UTC);
        String size = text.startsWith("-") && !text.equals("-0") ? text.substring(1) : text;
        return type.kind().isNumber() && UNSIGNED.matcher(size).matches() ? text : quote(text);
    }

    static String plain(Expr.Constant constant) {
        return plain(constant.type(), constant.value());
    }

    static boolean isBareNumber(Expr.Constant constant) {
        return constant.type().kind().isNumber() && UNSIGNED.matcher(plain(constant)).matches();
    }

    /** A literal that has its type wherever it stands. */
    static String exact(Expr.Constant constant) {
        SqlType type = constant.type();
        Object value = constant.value();
        String text = plain(constant);
        boolean typedByForm =
                value instanceof Boolean
                        || type.equals(SqlType.UNKNOWN)
                        || (type.isRecord() && type.userType() == null)
                        || (isBareNumber(constant)
                                && (type.equals(SqlType.INTEGER)
                                        || (type.equals(SqlType.NUMERIC) && text.contains("."))));
        if (typedByForm) {
            return text;
        } else if (value == null) {
            return "NULL::" + type;
        }
        String quoted = quote(ValueText.format(type, value, ZoneOffset.UTC));
        return (WHOLE.matcher(text).matches() ? "(" + text + ")" : quoted) + "::" + type;
    }
}
