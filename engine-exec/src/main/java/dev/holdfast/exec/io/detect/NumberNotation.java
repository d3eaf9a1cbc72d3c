package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.FormOptions.Decimal;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers with a decimal comma, separators between their thousands, or a currency sign. */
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
            pointNeverGroups =
                    markOfAmbiguous(true, !column.type().kind().isInteger()) == Decimal.POINT;
        }
        return pointNeverGroups;
    }

    @Override
    boolean isAmbiguous(String text) {
        return NumberShape.of(Amount.of(text).number()).isAmbiguous();
    }

    @Override
    String normalize(String text) {
        boolean strict = conventions.options.strict();
        Amount amount = strict ? new Amount(text, null) : Amount.of(text);
        NumberShape shape = NumberShape.of(amount.number());
        if ((shape.byPoint() == null && shape.byComma() == null)
                || (strict && (text.startsWith("(") || text.endsWith("-")))) {
            return text;
        }
        if (amount.currency() != null) {
            requireOneCurrency(text, amount.currency());
        }
        Decimal mark = markOf(amount.number(), shape, text);
        String number = shape.by(mark);
        if (number == null) {
            throw SqlState.INVALID_TEXT_REPRESENTATION.error(
                    "\"" + text + "\" is not a number with a decimal " + name(mark));
        }
        boolean integer = column.type().kind().isInteger();
        if (!number.equals(text)) {
            noteReading(amount.number(), mark);
        }
        if (!integer || strict || number.indexOf('.') < 0) {
            return number;
        }
        if (shape.isWhole(mark)) {
            note("whole numbers with a fraction of zero");
        }
        return withoutZeroFraction(number);
    }

    private void noteReading(String number, Decimal mark) {
        boolean comma = mark == Decimal.COMMA;
        if (comma && number.contains(",")) {
            note("decimal commas");
        }
        if (number.contains(comma ? "." : ",")) {
            note((comma ? "points" : "commas") + " between thousands");
        } else if (number.contains(" ") || number.contains("'") || number.contains("’")) {
            note("spaces or apostrophes between thousands");
        }
        if (number.startsWith("(") || number.endsWith("-")) {
            note("negative numbers as accountants write them");
        }
    }

    private void requireOneCurrency(String text, String currency) {
        for (Map.Entry<String, Witnesses> other :
                conventions.evidence().column(field).currencies.entrySet()) {
            if (!other.getKey().equals(currency)) {
                throw invalid(SqlState.INVALID_TEXT_REPRESENTATION, text)
                        .withDetail(
                                "Its column has more than one currency: there is also "
                                        + other.getValue().first()
                                        + ".")
                        .withHint("Put the currency in a column of its own.");
            }
        }
        note("amounts in " + currency + ", which are read without the sign");
    }

    private Decimal markOf(String number, NumberShape shape, String text) {
        if (shape.isAmbiguous()) {
            Decimal mark =
                    markOfAmbiguous(
                            number.contains("."),
                            !column.type().kind().isInteger() && text.equals(shape.byPoint()));
            if (mark == null) {
                throw unsettled(text, shape);
            }
            return mark;
        }
        if (conventions.options.decimal() != null) {
            return conventions.options.decimal();
        }
        Decimal mark = shape.mark();
        if (mark != null && !text.equals(shape.byPoint()) && !conventions.rejects) {
            requireCompany(mark, text);
        }
        return mark == null ? Decimal.POINT : mark;
    }

    /** Refuses a number whose mark is the odd one out, since it may as well be a typo. */
    private void requireCompany(Decimal mark, String text) {
        NumberEvidence file = conventions.evidence().file.numbers;
        NumberEvidence own = conventions.evidence().column(field).numbers;
        boolean comma = mark == Decimal.COMMA;
        boolean odd =
                comma
                        ? file.settled() != Decimal.COMMA
                                && file.withPoint() > 0
                                && (file.hasStrayCommas() || own.withPoint() >= own.commas.count())
                        : own.commas.count() > own.withPoint();
        if (odd) {
            Witnesses others =
                    !comma ? own.commas : file.points.any() ? file.points : file.readable;
            throw invalid(SqlState.INVALID_TEXT_REPRESENTATION, text)
                    .withDetail(
                            "Other numbers, such as "
                                    + others.first()
                                    + ", have a decimal "
                                    + (comma ? "point." : "comma."))
                    .withHint(
                            "If the file's decimal mark is the "
                                    + name(mark)
                                    + ", give --decimal "
                                    + name(mark)
                                    + ".");
        }
    }

    private static String name(Decimal mark) {
        return mark.name().toLowerCase(Locale.ROOT);
    }

    /**
     * The decimal mark by which 1.234, or else 1,234, is read; null if nothing settles it.
     *
     * @param readable whether PostgreSQL can read the value
     */
    private @Nullable Decimal markOfAmbiguous(boolean hasPoint, boolean readable) {
        if (hasPoint && conventions.rejects) {
            return Decimal.POINT;
        }
        if (conventions.options.decimal() != null) {
            return conventions.options.decimal();
        }
        NumberEvidence file = conventions.evidence().file.numbers;
        if (file.settled() != null) {
            return file.settled();
        }
        if (column.type().kind().isInteger()) {
            // A whole number has no fraction, so a mark that is not the usual decimal one separates
            // thousands, unless some number says that it does not.
            return hasPoint != conventions.semicolons
                            || file.of(hasPoint ? Decimal.POINT : Decimal.COMMA).any()
                    ? null
                    : hasPoint ? Decimal.COMMA : Decimal.POINT;
        }
        if (!readable) {
            return null;
        }
        boolean stands =
                conventions.evidence().column(field).numbers.settled() == Decimal.POINT
                        || (!conventions.semicolons
                                && (!file.commas.any() || file.hasStrayCommas()));
        return stands ? Decimal.POINT : null;
    }

    /** In a plain file, 1.234 in a column of integers is one bad value and no reason to stop. */
    private SqlException unsettled(String text, NumberShape shape) {
        boolean oneRow =
                column.type().kind().isInteger() && text.contains(".") && !conventions.semicolons;
        return (oneRow
                        ? invalid(SqlState.INVALID_TEXT_REPRESENTATION, text)
                        : ambiguous("number", text, conventions.evidence().file.numbers.doubt()))
                .withHint(
                        "--decimal point reads it as "
                                + shape.byPoint()
                                + ", and --decimal comma as "
                                + shape.byComma()
                                + ".");
    }
}
