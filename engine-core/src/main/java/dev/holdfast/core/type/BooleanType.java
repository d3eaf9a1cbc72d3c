package dev.holdfast.core.type;

import java.time.ZoneId;
import java.util.Locale;

/** Boolean, boxed as Boolean. */
final class BooleanType implements DataType {
    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        String word = text.trim().toLowerCase(Locale.ROOT);
        if (!word.isEmpty()) {
            if ("true".startsWith(word)
                    || "yes".startsWith(word)
                    || word.equals("on")
                    || word.equals("1")) {
                return true;
            }
            if ("false".startsWith(word)
                    || "no".startsWith(word)
                    || word.equals("of")
                    || word.equals("off")
                    || word.equals("0")) {
                return false;
            }
        }
        throw ValueText.invalid(TypeKind.BOOLEAN, text);
    }
}
