package dev.holdfast.sql.bind;

import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.explain.Explain;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.CopySyntax;
import dev.holdfast.sql.ast.ExplainSyntax;
import dev.holdfast.sql.ast.ObjectSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TriggerSyntax;
import dev.holdfast.sql.ast.TypeSyntax;
import dev.holdfast.sql.ast.WithChangeSyntax;
import dev.holdfast.sql.bind.change.ChangeBinder;
import dev.holdfast.sql.bind.copy.CopyBinder;
import dev.holdfast.sql.bind.object.ObjectChanges;
import dev.holdfast.sql.bind.query.CommonTable;
import dev.holdfast.sql.bind.query.QueryBinder;
import dev.holdfast.sql.bind.schema.SchemaChanges;
import dev.holdfast.sql.bind.schema.TriggerMaker;
import dev.holdfast.sql.bind.schema.TypeChanges;

/** Hands a statement to the binder of its family. */
public final class Binder {
    private Binder() {}

    public static Command bind(Statement statement, Binding binding) {
        if (statement instanceof QuerySyntax query) {
            return new QueryBinder(binding).statement(query);
        } else if (statement instanceof ChangeSyntax change) {
            return new ChangeBinder(binding).statement(change);
        } else if (statement instanceof ExplainSyntax explain) {
            return new Explain(bind(explain.statement(), binding));
        } else if (statement instanceof WithChangeSyntax with) {
            return bind(with.change(), CommonTable.declare(with.tables(), binding));
        } else if (statement instanceof ObjectSyntax object) {
            return context -> new ObjectChanges(binding, new DdlContext(context)).run(object);
        } else if (statement instanceof TypeSyntax type) {
            return context -> new TypeChanges(binding, new DdlContext(context)).run(type);
        } else if (statement instanceof TriggerSyntax trigger) {
            return context -> new TriggerMaker(binding, new DdlContext(context)).run(trigger);
        } else if (statement instanceof CopySyntax copy) {
            return new CopyBinder(binding).statement(copy);
        } else if (statement instanceof SchemaSyntax schema) {
            // A definition may refer to those made just before it, so these are bound as they run.
            return context -> new SchemaChanges(binding, new DdlContext(context)).run(schema);
        }
        throw new IllegalArgumentException("the session itself runs " + statement);
    }
}
