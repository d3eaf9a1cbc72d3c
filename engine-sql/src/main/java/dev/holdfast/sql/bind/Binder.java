package dev.holdfast.sql.bind;

import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.explain.Explain;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.ExplainSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.WithChangeSyntax;
import dev.holdfast.sql.bind.change.ChangeBinder;
import dev.holdfast.sql.bind.query.QueryBinder;
import dev.holdfast.sql.bind.scope.BindContext;

/** Hands a statement to the binder of its family. */
public final class Binder {
    private Binder() {}

    /** {@code statement} is a query or a change, which WITH or EXPLAIN may precede. */
    public static Command bind(Statement statement, BindContext binding) {
        if (statement instanceof QuerySyntax query) {
            return new QueryBinder(binding).statement(query);
        } else if (statement instanceof ExplainSyntax explain) {
            return new Explain(bind(explain.statement(), binding));
        } else if (statement instanceof WithChangeSyntax with) {
            return bind(with.change(), QueryBinder.withCommonTables(with.tables(), binding));
        }
        return new ChangeBinder(binding).statement((ChangeSyntax) statement);
    }
}
