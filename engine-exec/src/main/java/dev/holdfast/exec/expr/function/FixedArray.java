package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.HeapLimit;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.core.type.ValueSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An array that is the same for every row of a statement, with what lets a row be tested against it
 * in constant time.
 */
public final class FixedArray {
    /** A set costs about as much to build as this many searches of the array do. */
    private static final int SEARCHES_WORTH_A_SET = 8;

    private final SqlType type;
    private final @Nullable List<@Nullable Object> elements;

    /** These are written racily: at worst, some work is repeated. */
    private int searches;

    private volatile @Nullable ValueSet set;
    private volatile @Nullable List<@Nullable Object> extremes;

    FixedArray(SqlType type, @Nullable Object array) {
        this.type = type;
        this.elements = array == null ? null : ArrayValues.elements(array);
    }

    /** Whether an expression has one value throughout a run of its statement. */
    static boolean isFixed(Expr expr) {
        return !expr.contains(node -> node instanceof Expr.Column || node instanceof Expr.Shared)
                && !expr.isVolatile();
    }

    /** Null for a NULL array. */
    @Nullable List<@Nullable Object> elements() {
        return elements;
    }

    /** The elements as a set, or null while so few rows have asked that a search is cheaper. */
    @Nullable ValueSet set() {
        if (set == null && elements != null && ++searches > SEARCHES_WORTH_A_SET) {
            set = new ValueSet(type, elements);
        }
        return set;
    }

    /**
     * The least and the greatest element, and NULL if it is one. Any comparison but = ANY and its
     * opposite gives the same for these as for all.
     */
    List<@Nullable Object> extremes() {
        List<@Nullable Object> known = extremes;
        if (known == null) {
            Object least = null;
            Object greatest = null;
            boolean hasNull = false;
            int count = 0;
            for (Object element : Objects.requireNonNull(elements)) {
                HeapLimit.built(count++);
                if (element == null) {
                    hasNull = true;
                } else {
                    least =
                            least == null || ValueOrder.compare(type, element, least) < 0
                                    ? element
                                    : least;
                    greatest =
                            greatest == null || ValueOrder.compare(type, element, greatest) > 0
                                    ? element
                                    : greatest;
                }
            }
            known = new ArrayList<>();
            if (least != null) {
                known.add(least);
                known.add(greatest);
            }
            if (hasNull) {
                known.add(null);
            }
            extremes = known;
        }
        return known;
    }
}
