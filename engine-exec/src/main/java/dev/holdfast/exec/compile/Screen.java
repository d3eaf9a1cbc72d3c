package dev.holdfast.exec.compile;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A quick proof that a condition is false for no row of a batch, for the commonest CHECKs: ANDs of
 * comparisons between integers, dates or short numerics. A kernel packs its results into bits;
 * these loops only count, which is less work and a shape that a JIT may vectorize.
 */
public final class Screen {
    /**
     * Says that {@code low <= high}, or {@code low < high}. A side is a column or else a constant.
     */
    private record Term(int lowColumn, int highColumn, long constant, boolean strict) {}

    private static final int CONSTANT = -1;

    private final List<Term> terms = new ArrayList<>();

    private Screen() {}

    /** The screen of a condition, or null if it is not of that form. */
    public static @Nullable Screen of(Expr condition) {
        Screen screen = new Screen();
        return screen.add(condition) ? screen : null;
    }

    /** Whether the condition is true or NULL for every row. */
    public boolean passesAll(Batch rows) {
        for (Term term : terms) {
            Vector first =
                    rows.column(term.lowColumn == CONSTANT ? term.highColumn : term.lowColumn);
            Vector second =
                    rows.column(term.highColumn == CONSTANT ? term.lowColumn : term.highColumn);
            long failures = countFailures(term, first, second, rows.size());
            if (failures > 0
                    && failures > countFailuresUnderNulls(term, first, second, rows.size())) {
                return false;
            }
        }
        return true;
    }

    private boolean add(Expr condition) {
        if (condition instanceof Expr.Logic logic && logic.and()) {
            return logic.terms().stream().allMatch(this::add);
        }
        if (!(condition instanceof Expr.Compare compare)
                || compare.operator().holds(-1) == compare.operator().holds(1)) {
            return false;
        }
        boolean ascending = compare.operator().holds(-1);
        return add(
                ascending ? compare.left() : compare.right(),
                ascending ? compare.right() : compare.left(),
                !compare.operator().holds(0));
    }

    private boolean add(Expr low, Expr high, boolean strict) {
        if (low instanceof Expr.Column left && high instanceof Expr.Column right) {
            return isWide(left)
                    && left.type().sharesEncodingWith(right.type())
                    && terms.add(new Term(left.position(), right.position(), 0, strict));
        }
        if (low instanceof Expr.Column column && stored(high, column) instanceof Number limit) {
            return terms.add(new Term(column.position(), CONSTANT, limit.longValue(), strict));
        }
        return high instanceof Expr.Column column
                && stored(low, column) instanceof Number limit
                && terms.add(new Term(CONSTANT, column.position(), limit.longValue(), strict));
    }

    private static boolean isWide(Expr.Column column) {
        return (column.type().layout() == Layout.INT32 || column.type().layout() == Layout.INT64)
                && (column.type().kind().isNumber()
                        || Set.of(
                                        TypeKind.DATE,
                                        TypeKind.TIME,
                                        TypeKind.TIMESTAMP,
                                        TypeKind.TIMESTAMPTZ)
                                .contains(column.type().kind()));
    }

    /**
     * A constant as the column would store it, or null if it is none or cannot be stored exactly.
     */
    private static @Nullable Object stored(Expr expr, Expr.Column column) {
        if (!isWide(column) || !(expr instanceof Expr.Constant constant)) {
            return null;
        }
        if (constant.value() instanceof BigDecimal number) {
            BigDecimal units = number.movePointRight(column.type().scale());
            return units.scale() <= 0 && units.toBigInteger().bitLength() < Long.SIZE
                    ? units
                    : null;
        }
        return constant.value();
    }

    /** Counts over every slot, whatever lies under a NULL. */
    private static long countFailures(Term term, Vector first, Vector second, int size) {
        boolean wide = first.layout() == Layout.INT64;
        // A strict term fails unless low < high, and any other if high < low.
        long below;
        if (term.lowColumn != CONSTANT && term.highColumn != CONSTANT) {
            long left = (term.strict ? first : second).valuesAddress();
            long right = (term.strict ? second : first).valuesAddress();
            below = wide ? countLongsBelow(left, right, size) : countIntsBelow(left, right, size);
        } else {
            // Inverting all bits reverses the order, so one loop serves both directions.
            int flip = term.strict == (term.lowColumn != CONSTANT) ? 0 : -1;
            below =
                    wide
                            ? countLongsBelow(
                                    first.valuesAddress(), flip, term.constant ^ flip, size)
                            : countIntsBelow(
                                    first.valuesAddress(), flip, (int) term.constant ^ flip, size);
        }
        return term.strict ? size - below : below;
    }

    private static long countFailuresUnderNulls(Term term, Vector first, Vector second, int size) {
        long failures = 0;
        for (int from = 0; from < size; from += Long.SIZE) {
            long valid =
                    Bits.word(first.validityAddress(), from >>> 6)
                            & Bits.word(second.validityAddress(), from >>> 6);
            for (long nulls = ~valid & Bits.lowMask(size - from); nulls != 0; nulls &= nulls - 1) {
                int row = from + Long.numberOfTrailingZeros(nulls);
                long low = term.lowColumn == CONSTANT ? term.constant : first.getLong(row);
                long high = term.highColumn == CONSTANT ? term.constant : second.getLong(row);
                failures +=
                        term.strict
                                ? 1 - KernelSupport.less(low, high)
                                : KernelSupport.less(high, low);
            }
        }
        return failures;
    }

    private static int countIntsBelow(long values, int flip, int limit, int size) {
        int count = 0;
        for (int row = 0; row < size; row++) {
            count += signIfLess(KernelSupport.loadInt(values, row) ^ flip, limit) >>> 31;
        }
        return count;
    }

    private static int countIntsBelow(long values, long limits, int size) {
        int count = 0;
        for (int row = 0; row < size; row++) {
            count +=
                    signIfLess(
                                    KernelSupport.loadInt(values, row),
                                    KernelSupport.loadInt(limits, row))
                            >>> 31;
        }
        return count;
    }

    private static long countLongsBelow(long values, long flip, long limit, int size) {
        long count = 0;
        for (int row = 0; row < size; row++) {
            count +=
                    KernelSupport.signIfLess(KernelSupport.loadLong(values, row) ^ flip, limit)
                            >>> 63;
        }
        return count;
    }

    private static long countLongsBelow(long values, long limits, int size) {
        long count = 0;
        for (int row = 0; row < size; row++) {
            count +=
                    KernelSupport.signIfLess(
                                    KernelSupport.loadLong(values, row),
                                    KernelSupport.loadLong(limits, row))
                            >>> 63;
        }
        return count;
    }

    /** The JIT vectorizes a loop only if all its values have one width. */
    private static int signIfLess(int left, int right) {
        int difference = left - right;
        return difference ^ ((left ^ right) & (difference ^ left));
    }
}
