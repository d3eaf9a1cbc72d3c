package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.FormOptions.Decimal;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers with a decimal comma, or with separators between their thousands. */
final class NumberNotation extends LocalNotation {
    private static final Pattern ZERO_FRACTION = Pattern.compile("(?<=\\d)\\.0*$");

    /** What {@link #takesPoint} has found for 1.234. A race only repeats the work. */
    private @Nullable Boolean pointNeverGroups;

    NumberNotation(FileConventions conventions, int field, ColumnDef column) {
        super(conventions, field, column);
    }

    static String withoutZeroFraction(String number) {
        return number.indexOf('.') < 0 ? number : ZERO_FRACTION.matcher(number).replaceFirst("");
    }

    @Override
    public boolean takesPoint(boolean mayGroup) {
        if (!mayGroup) {
            return conventions.options.decimal() != Decimal.COMMA;
        }
        if (pointNeverGroups == null) {
            pointNeverGroups = markOfAmbiguous(true) == Decimal.POINT;
        }
        return pointNeverGroups;
    }

    @Override
    boolean isAmbiguous(String text) {
        return NumberShape.of(text).isAmbiguous();
    }

    @Override
    String normalize(String text) {
        NumberShape shape = NumberShape.of(text);
        if (shape.byPoint() == null && shape.byComma() == null) {
            return text;
        }
        Decimal mark =
                shape.isAmbiguous()
                        ? markOfAmbiguous(text.contains("."))
                        : Objects.requireNonNullElse(
                                conventions.options.decimal(),
                                Objects.requireNonNullElse(shape.mark(), Decimal.POINT));
        if (mark == null) {
            throw unsettled(text, shape);
        }
        String number = shape.by(mark);
        if (number == null) {
            throw SqlState.INVALID_TEXT_REPRESENTATION.error(
                    "\""
                            + text
                            + "\" is not a number with a decimal "
                            + mark.name().toLowerCase(Locale.ROOT));
        }
        boolean comma = mark == Decimal.COMMA;
        if (comma && text.contains(",")) {
            note("decimal commas");
        }
        if (text.contains(comma ? "." : ",")) {
            note((comma ? "points" : "commas") + " between thousands");
        }
        return column.type().kind().isInteger() ? withoutZeroFraction(number) : number;
    }

    /** The decimal mark by which 1.234, or else 1,234, is read; null if nothing settles it. */
    private @Nullable Decimal markOfAmbiguous(boolean hasPoint) {
        if (hasPoint && conventions.rejects) {
            return Decimal.POINT;
        }
        if (conventions.options.decimal() != null) {
            return conventions.options.decimal();
        }
        Set<Decimal> seen = conventions.evidence().marks();
        if (seen.size() == 1) {
            return seen.iterator().next();
        }
        if (column.type().kind().isInteger()) {
            // A whole number has no fraction, so a mark that is not the usual decimal one separates
            // thousands.
            return !seen.isEmpty() || hasPoint != conventions.semicolons
                    ? null
                    : hasPoint ? Decimal.COMMA : Decimal.POINT;
        }
        return hasPoint && !conventions.semicolons ? Decimal.POINT : null;
    }

    /** In a plain file, 1.234 in a column of integers is one bad value and no reason to stop. */
    private SqlException unsettled(String text, NumberShape shape) {
        boolean oneRow =
                column.type().kind().isInteger() && text.contains(".") && !conventions.semicolons;
        return (oneRow
                        ? invalid(SqlState.INVALID_TEXT_REPRESENTATION, text)
                        : ambiguous(
                                "number",
                                text,
                                "its mark may be a decimal mark or separate thousands"))
                .withHint(
                        "--decimal point reads it as "
                                + shape.byPoint()
                                + ", and --decimal comma as "
                                + shape.byComma()
                                + ".");
    }
}
