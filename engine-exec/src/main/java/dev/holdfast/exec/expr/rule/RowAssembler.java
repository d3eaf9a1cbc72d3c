package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.eval.Evaluator;
import dev.holdfast.exec.expr.eval.RowOrderEvaluator;
import dev.holdfast.exec.expr.function.DomainFunctions;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Makes whole rows of a table from the columns that a statement gives, and the others' defaults.
 */
public final class RowAssembler {
    private record Feed(int column, Evaluator value, Vector spare, ColumnCoercer coercer) {}

    private final List<Feed> feeds = new ArrayList<>();
    private final Batch rows;
    private final RowOrderEvaluator lockstep;
    private final ColumnGenerator generated;
    private final ColumnGenerator hidden;

    /** The input has one vector of {@code types} for each of {@code given}. */
    public RowAssembler(TableDef table, List<ColumnDef> given, List<SqlType> types, Arena arena) {
        this.rows = new Batch(table.width());
        this.generated = new ColumnGenerator(table, column -> !column.isHidden(), arena);
        this.hidden = new ColumnGenerator(table, ColumnDef::isHidden, arena);
        for (ColumnDef column : table.writableColumns()) {
            int position = given.indexOf(column);
            Expr value =
                    position >= 0
                            ? new Expr.Column(position, types.get(position))
                            : defaultOf(column);
            feeds.add(
                    new Feed(
                            column.id(),
                            Evaluator.of(value),
                            arena.vector(value.type()),
                            new ColumnCoercer(table, column, value.type(), arena)));
        }
        this.lockstep =
                RowOrderEvaluator.among(
                        feeds.stream().map(feed -> feed.value.expr()).toList(), arena);
    }

    /** For a generated column it is a placeholder, which the pipeline ignores. */
    public static Expr defaultOf(ColumnDef column) {
        if (column.isGenerated()) {
            return new Expr.Constant(column.type().base(), null);
        }
        return Objects.requireNonNullElseGet(
                column.defaultValue(), () -> DomainFunctions.defaultOf(column.type()));
    }

    /** The rows, laid out by column id. They are good until the next call. */
    public Batch assemble(Batch input, Violations found) {
        lockstep.run(input, found.context());
        for (int i = 0; i < feeds.size(); i++) {
            Feed feed = feeds.get(i);
            Vector values =
                    lockstep.has(i)
                            ? lockstep.result(i)
                            : feed.value.evaluate(input, feed.spare, found.context());
            rows.put(feed.column, feed.coercer.coerce(values, input.size(), found));
        }
        generated.fill(rows.resize(input.size()), found);
        return rows;
    }

    /**
     * Adds the hidden columns to the last rows. It follows the row rules, because a CHECK may be
     * what keeps an indexed expression from failing.
     */
    public void addHidden(Violations found) {
        hidden.fill(rows, found);
    }
}
