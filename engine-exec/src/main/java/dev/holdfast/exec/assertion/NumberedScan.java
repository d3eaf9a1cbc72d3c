package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Scan;
import java.util.BitSet;
import java.util.List;

/**
 * One reading of a table in an assertion's text. It keeps its identity where conditions are pushed
 * down, so that a {@link KeyFinder} can tell it from the others.
 */
record NumberedScan(int number, TableDef table) implements Plan {
    @Override
    public List<SqlType> types() {
        return all().types();
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        return all().open(context, needed);
    }

    private Scan all() {
        return new Scan(table, Expr.Constant.TRUE);
    }
}
