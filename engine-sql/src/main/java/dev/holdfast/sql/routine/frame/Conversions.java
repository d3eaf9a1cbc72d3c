package dev.holdfast.sql.routine.frame;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.sql.bind.expr.Coercions;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Converts the values that routines assign and return. As in PL/pgSQL, what has no assignment cast
 * goes by way of its text.
 */
public final class Conversions {
    private Conversions() {}

    @SuppressWarnings("ReferenceEquality") // Only a shortcut.
    public static @Nullable Object convert(
            @Nullable Object value, SqlType from, SqlType to, Frame frame) {
        if (from == to && (value != null || to.domain() == null)) {
            return value;
        }
        Object converted =
                value == null || from.equals(to) ? value : change(value, from, to, frame);
        // The fields of a row have been checked one by one.
        if (to.domain() != null || (to.isArray() && to.hasDomain())) {
            frame.valueOf(new Expr.Cast(new Expr.Constant(to.base(), converted), to, false));
        }
        return converted;
    }

    /** The value as its type prints it. */
    public static String text(Object value, SqlType type, Frame frame) {
        return value instanceof Boolean truth
                ? (truth ? "t" : "f")
                : ValueText.format(type, value, frame.zone());
    }

    private static @Nullable Object change(Object value, SqlType from, SqlType to, Frame frame) {
        if (to.isRecord() && value instanceof RowValue row) {
            if (to.composite() == null) {
                return row;
            }
            @Nullable Object[] fields = new Object[to.fields().size()];
            for (int i = 0; i < fields.length; i++) {
                fields[i] =
                        convert(
                                row.get(i),
                                i < from.fields().size() ? from.fieldType(i) : SqlType.UNKNOWN,
                                to.fieldType(i),
                                frame);
            }
            return new RowValue(Arrays.asList(fields));
        }
        boolean literal = from.kind() == TypeKind.UNKNOWN && !to.kind().isText();
        if (!literal && Casts.allows(from, to, Casts.Place.ASSIGNMENT)) {
            return Casts.givesNull(value, from, to)
                    ? null
                    : Casts.convert(value, from, to, false, frame.zone());
        }
        // The binder knows the words, such as 'now', and the names of relations.
        Expr read =
                new Coercions(frame.binding())
                        .toKind(new Expr.Constant(SqlType.UNKNOWN, text(value, from, frame)), to);
        return frame.valueOf(new Expr.Cast(read, to.base(), false));
    }
}
