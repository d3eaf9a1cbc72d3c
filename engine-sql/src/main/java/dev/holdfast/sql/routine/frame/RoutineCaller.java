package dev.holdfast.sql.routine.frame;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.exec.transaction.SqlTransaction;
import dev.holdfast.sql.ast.InvokeSyntax;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How one routine reaches another. */
public interface RoutineCaller {
    RoutineHost host();

    /** Calls a function or a procedure for a routine whose statements {@code caller} runs. */
    @Nullable Object call(StatementRunner caller, Expr.Call call, @Nullable Object[] arguments);

    /** See {@link EvalContext#routineExpression}. */
    @Nullable Expr expressionOf(Expr.Call call, Catalog catalog, Settings settings);

    /** Runs DO or CALL. {@code source} binds it as {@link RoutineHost#command} does. */
    Rows invoke(InvokeSyntax statement, Command.Source source, StatementRunner runner);

    /** The cursors that are open in a transaction, by name. */
    Map<String, ScrollableRows> cursors(SqlTransaction transaction);
}
