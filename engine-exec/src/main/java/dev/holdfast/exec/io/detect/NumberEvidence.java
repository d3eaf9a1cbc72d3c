package dev.holdfast.exec.io.detect;

import dev.holdfast.exec.io.FormOptions.Decimal;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** What the numbers of a column, or of a whole file, show about the decimal mark. */
final class NumberEvidence implements Serializable {
    /** The numbers that only a decimal point explains, such as 2.5. */
    final Witnesses points = new Witnesses();

    /** The numbers that only a decimal comma explains, such as 2,5. */
    final Witnesses commas = new Witnesses();

    /** The ambiguous numbers that PostgreSQL can read, such as 1.250 in a column with fractions. */
    final Witnesses readable = new Witnesses();

    /** The other ambiguous numbers, such as 1,250. */
    final Witnesses unreadable = new Witnesses();

    /** The integers that cast doubt on a decimal comma: 1,234, and 3,00, which may lack a digit. */
    final Witnesses grouped = new Witnesses();

    Witnesses of(Decimal mark) {
        return mark == Decimal.POINT ? points : commas;
    }

    /** The mark that the witnesses settle, or null if they are too few or contradict each other. */
    @Nullable Decimal settled() {
        if (!commas.any()) {
            return points.suffice(ambiguous()) ? Decimal.POINT : null;
        }
        boolean enough = commas.count() > readable.count() && commas.suffice(ambiguous());
        return enough && !points.any() && !grouped.any() ? Decimal.COMMA : null;
    }

    /** How many numbers PostgreSQL, or anyone, would read with a decimal point. */
    long withPoint() {
        return points.count() + readable.count();
    }

    /** Whether decimal commas are so rare among points that they pass for typos. */
    boolean hasStrayCommas() {
        return commas.count() == 1 ? withPoint() > 0 : commas.count() * 10 <= withPoint();
    }

    /** Why {@link #settled} found no mark. */
    String doubt() {
        if (!commas.any()) {
            return points.any()
                    ? "too few numbers, such as " + points.first() + ", show a decimal point"
                    : "its mark may be a decimal mark or separate thousands";
        }
        return points.any()
                ? points.first() + " has a decimal point, but " + commas.first() + " a comma"
                : "too few numbers, such as " + commas.first() + ", show a decimal comma";
    }

    private long ambiguous() {
        return readable.count() + unreadable.count();
    }
}
