package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.table.KeyOperator;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A named index.
 *
 * @param columns its key, in which hidden columns stand for expressions and, last, for the WHERE;
 *     empty if nothing is stored
 * @param storeId the stored index, which others of the table's indexes and keys may share
 * @param operators one for each column, if rows exclude one another by them; else empty
 */
public record IndexDef(
        int oid,
        String name,
        List<Integer> columns,
        boolean unique,
        boolean nullsNotDistinct,
        int storeId,
        Shape shape,
        List<KeyOperator> operators) {
    public IndexDef(
            int oid,
            String name,
            List<Integer> columns,
            boolean unique,
            boolean nullsNotDistinct,
            int storeId,
            Shape shape) {
        this(oid, name, columns, unique, nullsNotDistinct, storeId, shape, List.of());
    }

    /** How the index was declared. The {@code method} has no bearing on what is stored. */
    public record Shape(
            String method, List<Term> terms, List<Integer> included, @Nullable Expr predicate) {
        public static final String DEFAULT_METHOD = "btree";

        // Written out for a quick start: see docs/architecture.md.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Shape that
                    && method.equals(that.method)
                    && terms.equals(that.terms)
                    && included.equals(that.included)
                    && Objects.equals(predicate, that.predicate);
        }

        @Override
        public int hashCode() {
            return Objects.hash(method, terms, included, predicate);
        }
    }

    /** A column or an expression, with its operator class and order as SQL text. */
    public record Term(Expr value, String options) {
        /** As in {@code indoption}: 1 for descending, and 2 for NULLs first. */
        public int orderFlags() {
            boolean descending = options.matches("(.* )?DESC( NULLS LAST)?");
            boolean nullsFirst = options.endsWith(descending ? "DESC" : "NULLS FIRST");
            return (descending ? 1 : 0) | (nullsFirst ? 2 : 0);
        }

        // Written out for a quick start: see docs/architecture.md.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Term that
                    && value.equals(that.value)
                    && options.equals(that.options);
        }

        @Override
        public int hashCode() {
            return 31 * value.hashCode() + options.hashCode();
        }
    }

    public boolean isStored() {
        return !columns.isEmpty();
    }

    /** Whether it is that of an EXCLUDE constraint or of a key WITHOUT OVERLAPS. */
    public boolean isExclusion() {
        return !operators.isEmpty();
    }

    /** Whether it refuses rows. */
    public boolean isRule() {
        return unique || isExclusion();
    }

    public IndexKey key() {
        List<Integer> values =
                shape.predicate() == null ? columns : columns.subList(0, columns.size() - 1);
        return new IndexKey(
                columns,
                nullsNotDistinct ? Set.copyOf(values) : Set.of(),
                !isRule(),
                operators.stream().allMatch(KeyOperator.EQUAL::equals) ? List.of() : operators);
    }

    /** Whether it has every row, under the values of columns. */
    public boolean isPlain() {
        return shape.predicate() == null
                && shape.terms().stream().allMatch(term -> term.value() instanceof Expr.Column);
    }

    /** Every column that its declaration mentions. */
    public List<Integer> columnsRead() {
        BitSet read = shape.predicate() == null ? new BitSet() : shape.predicate().columns();
        shape.terms().forEach(term -> read.or(term.value().columns()));
        shape.included().forEach(read::set);
        return read.stream().boxed().toList();
    }

    public IndexDef withName(String other) {
        return new IndexDef(
                oid, other, columns, unique, nullsNotDistinct, storeId, shape, operators);
    }

    public IndexDef withShape(Shape other) {
        return new IndexDef(
                oid, name, columns, unique, nullsNotDistinct, storeId, other, operators);
    }
}
