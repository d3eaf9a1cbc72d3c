package dev.holdfast.exec.query.join;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.exec.query.ColumnOrigin;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Plan;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A FROM item, as it was written. */
public sealed interface Relation {
    /** The columns that it fills. */
    BitSet columns();

    /** The columns from outside it that its lateral parts read. */
    BitSet requires();

    /** {@code padded} says whether an enclosing outer join may put NULL in the column's place. */
    @Nullable ColumnOrigin origin(int position, boolean padded);

    /**
     * A plan whose columns start at {@code offset}. With {@code arguments} it is a lateral
     * subquery.
     */
    record Leaf(Plan plan, int offset, List<Expr> arguments, String alias) implements Relation {
        @Override
        public BitSet columns() {
            BitSet columns = new BitSet();
            columns.set(offset, offset + plan.types().size());
            return columns;
        }

        @Override
        public BitSet requires() {
            return Exprs.read(arguments);
        }

        @Override
        public @Nullable ColumnOrigin origin(int position, boolean padded) {
            ColumnOrigin origin = plan.origin(position - offset);
            return origin != null && padded
                    ? new ColumnOrigin(origin.table(), origin.column(), true)
                    : origin;
        }
    }

    /** Two items and the condition between them. */
    record Pair(JoinKind kind, Relation left, Relation right, Expr condition) implements Relation {
        @Override
        public BitSet columns() {
            return Exprs.union(left.columns(), right.columns());
        }

        @Override
        public BitSet requires() {
            BitSet outside = Exprs.union(left.requires(), right.requires());
            outside.andNot(columns());
            return outside;
        }

        @Override
        public @Nullable ColumnOrigin origin(int position, boolean padded) {
            return left.columns().get(position)
                    ? left.origin(position, padded || kind.keepsRight())
                    : right.origin(position, padded || kind.keepsLeft());
        }
    }
}
