package dev.holdfast.core.type;

import java.time.ZoneId;

/** Oid, boxed as Integer. The catalog hands out no OID that an integer cannot hold. */
final class OidType implements DataType {
    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        return ValueText.parse(SqlType.INTEGER, text, zone);
    }
}
