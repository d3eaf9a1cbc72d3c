package dev.holdfast.exec.expr.function;

import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Conversions between row types, field by field. */
final class RowCasts {
    private RowCasts() {}

    /** Two named types never convert to each other. */
    static boolean allows(SqlType from, SqlType to, Casts.Place place) {
        if (to.composite() == null || isSameType(from, to)) {
            return true;
        }
        boolean allowed =
                from.fields().size() == to.fields().size()
                        && (from.userType() == null || to.userType() == null);
        for (int i = 0; allowed && i < to.fields().size(); i++) {
            allowed = Casts.allows(from.fieldType(i), to.fieldType(i), place);
        }
        return allowed;
    }

    /** Between two versions of one type, as ALTER TYPE has them, fields are matched by name. */
    static RowValue convert(RowValue row, SqlType from, SqlType to, boolean explicit, ZoneId zone) {
        if (to.composite() == null) {
            return row;
        }
        boolean byName = isSameType(from, to) && from.fields().size() != to.fields().size();
        List<@Nullable Object> values = new ArrayList<>(to.fields().size());
        for (Composite.Field field : to.fields()) {
            int source =
                    byName
                            ? Objects.requireNonNull(from.composite()).indexOf(field.name())
                            : values.size();
            Object value = source < 0 ? null : row.get(source);
            values.add(
                    value == null || Casts.givesNull(value, from.fieldType(source), field.type())
                            ? null
                            : Casts.convert(
                                    value, from.fieldType(source), field.type(), explicit, zone));
        }
        return new RowValue(values);
    }

    private static boolean isSameType(SqlType from, SqlType to) {
        return from.composite() != null
                && to.composite() != null
                && from.composite().hasIdentityOf(to.composite());
    }
}
