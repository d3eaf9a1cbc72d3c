package dev.holdfast.sql.session;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.WithChangeSyntax;
import dev.holdfast.sql.bind.Binder;
import dev.holdfast.sql.bind.expr.Types;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.parse.Parser;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement that is bound but not run, for what that tells about it. */
public record StatementDescription(Command command, List<SqlType> parameterTypes) {

    public static StatementDescription of(
            Catalog catalog, Settings settings, Prepared statement, List<SqlType> given) {
        BindContext binding = new BindContext(catalog, settings, given, notice -> {});
        return new StatementDescription(
                Binder.bind(statement.statement(), binding), binding.parameterTypes());
    }

    /**
     * Null unless it is a query or a change, the only statements that have parameters to describe.
     */
    public static @Nullable StatementDescription of(
            SqlSession session, Prepared statement, List<SqlType> given) {
        return statement.statement() instanceof QuerySyntax || changesRows(statement)
                ? of(session.catalog(), session.settings(), statement, given)
                : null;
    }

    public static boolean changesRows(Prepared statement) {
        return statement.statement() instanceof ChangeSyntax
                || statement.statement() instanceof WithChangeSyntax;
    }

    /** The type that a name stands for in a cast. */
    public static SqlType type(SqlSession session, String name) {
        BindContext binding =
                new BindContext(session.catalog(), session.settings(), List.of(), notice -> {});
        return Types.resolve(Parser.parseType(name), binding);
    }

    /** Null if the statement returns no rows. */
    public @Nullable ResultColumns resultColumns() {
        return ResultColumns.of(command);
    }
}
