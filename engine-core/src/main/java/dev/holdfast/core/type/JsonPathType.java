package dev.holdfast.core.type;

import java.time.ZoneId;

/** Jsonpath, boxed as the text that {@link JsonPath} prints. */
final class JsonPathType implements DataType {
    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        return JsonPath.parse(ValueText.checkedText(text)).toString();
    }
}
