package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.eval.Evaluator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Computes the WHERE and the expressions of an index that stores nothing, since a row for which
 * they fail must be refused as if it did.
 */
public final class IndexExpressionEnforcer implements RowEnforcer {
    /** These give a result for any text. */
    private static final Set<String> INFALLIBLE =
            Set.of(
                    "lower(text)",
                    "upper(text)",
                    "btrim(text)",
                    "md5(text)",
                    "to_tsvector(regconfig,text)",
                    "length(text)");

    private final TableDef table;
    private final IndexDef index;
    private final List<Integer> columns;
    private final Evaluator computation;

    private IndexExpressionEnforcer(TableDef table, IndexDef index, Expr computation) {
        this.table = table;
        this.index = index;
        this.columns = computation.columns().stream().boxed().toList();
        this.computation = Evaluator.of(computation);
    }

    /** Null if no row can make the index fail. */
    public static @Nullable IndexExpressionEnforcer of(TableDef table, IndexDef index) {

        Expr predicate = index.shape().predicate();
        List<Expr> terms =
                index.shape().terms().stream()
                        .map(IndexDef.Term::value)
                        .filter(IndexExpressionEnforcer::canFail)
                        .toList();
        if (terms.isEmpty()) {
            return predicate != null && canFail(predicate)
                    ? new IndexExpressionEnforcer(table, index, predicate)
                    : null;
        }
        // A Let computes all its values, whether or not its body uses them.
        Expr all = new Expr.Let(terms, Expr.Constant.TRUE);
        return new IndexExpressionEnforcer(
                table,
                index,
                predicate == null
                        ? all
                        : new Expr.Case(
                                List.of(predicate, all, Expr.Constant.TRUE), SqlType.BOOLEAN));
    }

    public IndexDef index() {
        return index;
    }

    @Override
    public String name() {
        return index.name();
    }

    @Override
    public List<Integer> columns() {
        return columns;
    }

    @Override
    public void check(Batch rows, Vector spare, Violations found) {
        computation.evaluate(
                rows,
                spare,
                found.context(),
                (row, error) -> found.add(row, blame(error, found.row(rows, row))));
    }

    @Override
    public SqlException explain(OffendingRow row) {
        return blame(SqlState.DATA_EXCEPTION.error(existingRowsMessage()), row);
    }

    @Override
    public String existingRowsMessage() {
        return "index \""
                + name()
                + "\" of relation \""
                + table.name()
                + "\" cannot be computed for some row";
    }

    private SqlException blame(SqlException error, OffendingRow row) {
        String where =
                "The index \""
                        + name()
                        + "\" cannot be computed"
                        + (columns.isEmpty() ? "." : " from " + row.describe(table, columns) + ".");
        return error.withDetail(error.detail() == null ? where : error.detail() + " " + where)
                .withOffence(row.offence(table, name(), columns));
    }

    private static boolean canFail(Expr expr) {
        return expr.contains(
                node ->
                        node instanceof Expr.Call call
                                ? !INFALLIBLE.contains(call.function().signature())
                                : node instanceof Expr.Cast cast
                                        && !cast.type().equals(SqlType.TEXT));
    }
}
