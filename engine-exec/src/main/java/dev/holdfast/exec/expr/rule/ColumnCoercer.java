package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.eval.Evaluator;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Converts values to the type of the column that is to hold them, and reports those that do not
 * fit.
 */
public final class ColumnCoercer {
    private final TableDef table;
    private final ColumnDef column;
    private final @Nullable Evaluator cast;
    private final @Nullable LengthEnforcer length;
    private final Vector converted;
    private final Vector fitted;
    private final Batch input = new Batch(1);
    private final Arena arena;
    private @Nullable DomainEnforcer domain;

    public ColumnCoercer(TableDef table, ColumnDef column, SqlType given, Arena arena) {
        SqlType from = given.base();
        SqlType to = column.type().base();
        this.arena = arena;
        boolean text = to.kind().isText();
        boolean sameText =
                text
                        && to.kind() != TypeKind.NAME
                        && from.kind().isText()
                        && (from.kind() == TypeKind.CHAR
                                ? to.kind() == TypeKind.CHAR
                                : to.kind() != TypeKind.CHAR || to.isBounded());
        SqlType castTo = text ? to.unbounded() : to;
        this.table = table;
        this.column = column;
        this.cast =
                from.equals(to) || sameText
                        ? null
                        : Evaluator.of(new Expr.Cast(new Expr.Column(0, from), castTo, false));
        this.length =
                text && to.isBounded() && !from.equals(to)
                        ? new LengthEnforcer(table, column)
                        : null;
        this.converted = arena.vector(castTo);
        this.fitted = arena.vector(to);
    }

    /**
     * Returns the values in the column's encoding. One that does not fit it is added to {@code
     * found} and becomes NULL.
     */
    public Vector coerce(Vector values, int size, Violations found) {
        Vector result = values;
        if (cast != null) {
            input.put(0, values);
            input.resize(size);
            result = cast.evaluate(input, converted, found.context(), new Blame(found));
        }
        result = length == null ? result : length.fit(result, size, fitted, found);
        if (column.type().hasDomain()) {
            if (domain == null) {
                domain =
                        new DomainEnforcer(
                                table, column, found.context().catalog(), check -> true, arena);
            }
            domain.check(result, size, found);
        }
        return result;
    }

    /** Not a lambda, which is slow to make until the JIT's last tier. */
    private final class Blame implements Evaluator.RowErrors {
        private final Violations found;

        Blame(Violations found) {
            this.found = found;
        }

        @Override
        public void add(int index, SqlException error) {
            found.add(index, blame(error, found.row(input, index)));
        }
    }

    private SqlException blame(SqlException error, OffendingRow row) {
        String value = row.text(0);
        String where =
                "The value "
                        + OffendingRow.shorten(value)
                        + " is for column \""
                        + column.name()
                        + "\".";
        return error.withDetail(error.detail() == null ? where : error.detail() + " " + where)
                .withOffence(
                        new Offence(
                                table.name(),
                                null,
                                List.of(column.name()),
                                Collections.singletonList(value),
                                row.position()));
    }
}
