package dev.holdfast.sql.session;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.system.TableDescription;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.command.WithChanges;
import dev.holdfast.exec.ddl.DryRun;
import dev.holdfast.exec.explain.Explain;
import dev.holdfast.exec.query.ColumnOrigin;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.sql.ast.AssertionSyntax;
import dev.holdfast.sql.ast.ExplainSyntax;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.routine.frame.BoundCall;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The columns of a result. */
public record ResultColumns(List<String> names, List<SqlType> types, ColumnOrigin.Source origins) {
    public static ResultColumns of(Cursor rows) {
        return new ResultColumns(rows.names(), rows.types(), rows.origins());
    }

    /** Those of a query or of a RETURNING list; null for any other command. */
    static @Nullable ResultColumns of(Command command) {
        if (WithChanges.mainOf(command) instanceof Query query) {
            return new ResultColumns(query.names(), query.plan().types(), query);
        }
        Returning returning = command.returning();
        return returning == null
                ? null
                : new ResultColumns(
                        returning.names(),
                        returning.values().stream().map(Expr::type).toList(),
                        returning);
    }

    /** Those that a statement will return when it runs, or null if it returns no rows. */
    static @Nullable ResultColumns of(Statement statement, Command command) {
        if (statement instanceof TransactionSyntax.Show show) {
            return texts(SettingCommands.columnNames(show));
        } else if (statement instanceof ExplainSyntax
                || (statement instanceof AssertionSyntax.Create assertion && assertion.explain())) {
            return texts(Explain.COLUMN_NAMES);
        } else if (statement instanceof SchemaSyntax.ExplainDdl) {
            return texts(DryRun.NAMES);
        } else if (statement instanceof SchemaSyntax.Describe) {
            return computed(
                    TableDescription.COLUMNS.stream().map(ColumnDef::name).toList(),
                    TableDescription.COLUMNS.stream().map(ColumnDef::type).toList());
        } else if (command instanceof BoundCall procedure
                && !procedure.outputArguments().isEmpty()) {
            List<Composite.Field> outputs = procedure.call().type().fields();
            return computed(
                    outputs.stream().map(Composite.Field::name).toList(),
                    outputs.stream().map(Composite.Field::type).toList());
        }
        return of(command);
    }

    private static ResultColumns texts(List<String> names) {
        return computed(names, Collections.nCopies(names.size(), SqlType.TEXT));
    }

    private static ResultColumns computed(List<String> names, List<SqlType> types) {
        return new ResultColumns(names, types, ColumnOrigin.Source.NONE);
    }
}
