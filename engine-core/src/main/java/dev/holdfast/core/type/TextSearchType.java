package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import java.time.ZoneId;
import java.util.Locale;

/**
 * Tsvector, boxed as the one text that {@link Lexemes} prints for it, and regconfig, boxed as its
 * name. Tsquery can be declared, and has no values.
 */
final class TextSearchType implements DataType {
    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        if (type.kind() == TypeKind.TSVECTOR) {
            return Lexemes.parse(ValueText.checkedText(text)).toString();
        }
        if (type.kind() == TypeKind.TSQUERY) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("a value of type tsquery is not supported");
        }
        String name = text.toLowerCase(Locale.ROOT).replaceFirst("^pg_catalog\\.", "");
        if (!name.equals("simple") && !name.equals("english")) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("text search configuration \"" + text + "\" is not supported")
                    .withHint("There are simple and english.");
        }
        return name;
    }
}
