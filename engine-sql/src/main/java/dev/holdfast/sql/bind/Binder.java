package dev.holdfast.sql.bind;

import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.explain.Explain;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.ExplainSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.WithChangeSyntax;
import dev.holdfast.sql.bind.change.ChangeBinder;
import dev.holdfast.sql.bind.query.QueryBinder;
import dev.holdfast.sql.bind.query.WithBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.function.Function;

/** Hands a statement to the binder of its family. */
public final class Binder {
    private Binder() {}

    /** {@code statement} is a query or a change, which WITH or EXPLAIN may precede. */
    public static Command bind(Statement statement, BindContext binding) {
        if (statement instanceof QuerySyntax query) {
            return query(query, binding.forClient(), bound -> bound);
        } else if (statement instanceof ExplainSyntax explain) {
            return new Explain(bind(explain.statement(), binding));
        } else if (statement instanceof WithChangeSyntax with) {
            WithBinder entries = new WithBinder(with.tables(), binding, Binder::change);
            return entries.around(change(with.change(), entries.binding()));
        }
        return change(statement, binding);
    }

    /**
     * Binds a query whose WITH clause may change rows. {@code reader} makes the command that takes
     * its rows.
     */
    public static Command query(
            QuerySyntax syntax, BindContext binding, Function<Query, Command> reader) {
        if (syntax instanceof QuerySyntax.With with) {
            WithBinder entries = new WithBinder(with.tables(), binding, Binder::change);
            return entries.around(
                    reader.apply(new QueryBinder(entries.binding()).statement(with.query())));
        }
        return reader.apply(new QueryBinder(binding).statement(syntax));
    }

    private static Command change(Statement statement, BindContext binding) {
        return statement instanceof WithChangeSyntax with
                ? change(with.change(), WithBinder.nested(with.tables(), binding))
                : new ChangeBinder(binding).statement((ChangeSyntax) statement);
    }
}
