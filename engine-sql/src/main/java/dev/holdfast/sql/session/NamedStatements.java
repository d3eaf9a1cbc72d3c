package dev.holdfast.sql.session;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.sql.ast.PrepareSyntax;
import dev.holdfast.sql.bind.Binder;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Types;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The statements that a session has named with PREPARE. As in PostgreSQL, a rollback keeps them.
 */
final class NamedStatements {
    private record Entry(Prepared prepared, List<SqlType> types) {}

    private final SqlSession session;
    private final Map<String, Entry> entries = new HashMap<>();

    NamedStatements(SqlSession session) {
        this.session = session;
    }

    Result run(PrepareSyntax syntax) {
        if (syntax instanceof PrepareSyntax.Execute execute) {
            List<Argument> arguments = new ArrayList<>();
            session.execute(
                    binding ->
                            context -> {
                                arguments.clear();
                                evaluate(execute, binding, context, arguments);
                                return Result.of("EXECUTE");
                            });
            return session.execute(find(execute.name()).prepared, arguments);
        }
        return session.execute(
                binding ->
                        context ->
                                syntax instanceof PrepareSyntax.Prepare prepare
                                        ? prepare(prepare, binding)
                                        : deallocate(((PrepareSyntax.Deallocate) syntax).name()));
    }

    private Result prepare(PrepareSyntax.Prepare prepare, BindContext binding) {
        List<SqlType> types =
                new ArrayList<>(Collections.nCopies(prepare.parameterCount(), SqlType.UNKNOWN));
        for (int i = 0; i < prepare.types().size(); i++) {
            types.set(i, Types.resolve(prepare.types().get(i), binding).unbounded());
        }
        BindContext typed =
                new BindContext(binding.catalog(), session.settings(), types, binding::notice);
        Binder.bind(prepare.statement(), typed);
        int untyped = typed.parameterTypes().indexOf(SqlType.UNKNOWN);
        if (untyped >= 0) {
            throw SqlState.INDETERMINATE_DATATYPE.error(
                    "could not determine data type of parameter $" + (untyped + 1));
        }
        Entry entry =
                new Entry(Prepared.of(prepare.statement(), types.size()), typed.parameterTypes());
        if (entries.putIfAbsent(prepare.name(), entry) != null) {
            throw SqlState.DUPLICATE_PREPARED_STATEMENT.error(
                    "prepared statement \"" + prepare.name() + "\" already exists");
        }
        return Result.of("PREPARE");
    }

    private void evaluate(
            PrepareSyntax.Execute execute,
            BindContext binding,
            WriteContext context,
            List<Argument> arguments) {
        List<SqlType> types = find(execute.name()).types;
        if (!types.isEmpty() && types.size() != execute.arguments().size()) {
            throw SqlState.SYNTAX_ERROR
                    .error(
                            "wrong number of parameters for prepared statement \""
                                    + execute.name()
                                    + "\"")
                    .withDetail(
                            "Expected "
                                    + types.size()
                                    + " parameters but got "
                                    + execute.arguments().size()
                                    + ".");
        }
        ExpressionBinder binder = new ExpressionBinder(binding, Scope.empty("EXECUTE parameters"));
        for (int i = 0; i < types.size(); i++) {
            Expr value =
                    new Coercions(binding)
                            .argument(
                                    binder.bind(execute.arguments().get(i)),
                                    types.get(i),
                                    "EXECUTE");
            arguments.add(new Argument(types.get(i), context.valueOf(value)));
        }
    }

    private Result deallocate(@Nullable String name) {
        if (name == null) {
            entries.clear();
            return Result.of("DEALLOCATE ALL");
        }
        entries.remove(name, find(name));
        return Result.of("DEALLOCATE");
    }

    private Entry find(String name) {
        Entry entry = entries.get(name);
        if (entry == null) {
            throw SqlState.INVALID_SQL_STATEMENT_NAME.error(
                    "prepared statement \"" + name + "\" does not exist");
        }
        return entry;
    }
}
