package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import java.time.ZoneId;

/**
 * The type "char" of the catalog's one-letter codes, boxed as a String of at most one character of
 * ASCII.
 */
final class CodeType implements DataType {
    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        if (!text.isEmpty() && text.charAt(0) > Byte.MAX_VALUE) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a value of type \"char\" outside ASCII is not supported");
        }
        return text.isEmpty() || text.charAt(0) == 0 ? "" : text.substring(0, 1);
    }
}
