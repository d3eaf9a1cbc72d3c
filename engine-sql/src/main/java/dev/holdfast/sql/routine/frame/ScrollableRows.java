package dev.holdfast.sql.routine.frame;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.query.Values;
import dev.holdfast.sql.ast.PlSyntax;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An open cursor. It holds all its rows, so it needs nothing of its transaction. */
public final class ScrollableRows {
    private final SqlType type;
    private final List<RowValue> rows = new ArrayList<>();
    private final boolean scrolls;

    /** From 1. It is 0 before the first row, and one more than the last after that. */
    private int position;

    public ScrollableRows(Rows source, boolean scrolls) {
        this.type = source.type();
        this.scrolls = scrolls;
        for (RowValue row = source.next(); row != null; row = source.next()) {
            rows.add(row);
        }
    }

    public SqlType type() {
        return type;
    }

    /** The rows after the one that it is on, as a query. */
    public Query rest() {
        List<SqlType> types = type.fields().stream().map(Composite.Field::type).toList();
        List<List<Expr>> cells =
                rows.stream()
                        .skip(position)
                        .map(
                                row ->
                                        IntStream.range(0, types.size())
                                                .<Expr>mapToObj(
                                                        i ->
                                                                new Expr.Constant(
                                                                        types.get(i), row.get(i)))
                                                .toList())
                        .toList();
        return new Query(
                new Values(types, cells),
                type.fields().stream().map(Composite.Field::name).toList(),
                false);
    }

    /** The row that it is on, if it is on one. */
    public @Nullable RowValue current() {
        return position < 1 || position > rows.size() ? null : rows.get(position - 1);
    }

    /** Moves, and returns the number of rows that FETCH would give. */
    public long move(PlSyntax.Direction direction, long count) {
        int start = position;
        long target =
                switch (direction) {
                    case FORWARD, RELATIVE -> start + count;
                    case BACKWARD -> start - count;
                    case ABSOLUTE -> count < 0 ? rows.size() + 1 + count : count;
                };
        if (!scrolls
                && (target <= start || (direction == PlSyntax.Direction.ABSOLUTE && count < 0))) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE
                    .error("cursor can only scan forward")
                    .withHint("Declare it with SCROLL option to enable backward scan.");
        }
        position = (int) Math.max(0, Math.min(rows.size() + 1L, target));
        if (direction == PlSyntax.Direction.ABSOLUTE
                || direction == PlSyntax.Direction.RELATIVE
                || count == 0) {
            return current() == null ? 0 : 1;
        }
        return Math.max(
                0,
                target > start
                        ? Math.min(position, rows.size()) - start
                        : start - Math.max(position, 1));
    }
}
