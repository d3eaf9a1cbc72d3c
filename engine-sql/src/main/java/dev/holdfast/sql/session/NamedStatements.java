package dev.holdfast.sql.session;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.sql.ast.PrepareSyntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Types;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The statements that a session has named, with PREPARE or through the protocol. As in PostgreSQL,
 * a rollback keeps them.
 */
public final class NamedStatements {

    private final SqlSession session;
    private final Map<String, TypedStatement> entries = new HashMap<>();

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
            TypedStatement statement = find(execute.name());
            return statement.prepared() == null
                    ? Result.of("EXECUTE")
                    : session.execute(statement.prepared(), statement.used(arguments));
        }
        return session.execute(
                binding ->
                        context ->
                                syntax instanceof PrepareSyntax.Prepare prepare
                                        ? prepare(prepare, binding)
                                        : deallocate(((PrepareSyntax.Deallocate) syntax).name()));
    }

    public void add(String name, TypedStatement statement) {
        if (entries.putIfAbsent(name, statement) != null) {
            throw SqlState.DUPLICATE_PREPARED_STATEMENT.error(
                    "prepared statement \"" + name + "\" already exists");
        }
    }

    /** Does nothing if there is no such statement. */
    public void remove(String name) {
        entries.remove(name);
    }

    void clear() {
        entries.clear();
    }

    /** Those of a statement's result; null if it has none, or if there is no such statement. */
    @Nullable ResultColumns columnsOf(String name) {
        TypedStatement statement = entries.get(name);
        return statement == null ? null : statement.revalidate().columns();
    }

    private Result prepare(PrepareSyntax.Prepare prepare, BindContext binding) {
        List<SqlType> types =
                prepare.types().stream()
                        .map(type -> Types.resolve(type, binding).unbounded())
                        .toList();
        add(
                prepare.name(),
                new TypedStatement(
                        session,
                        Prepared.of(prepare.statement(), prepare.parameterCount()),
                        types));
        return Result.of("PREPARE");
    }

    private void evaluate(
            PrepareSyntax.Execute execute,
            BindContext binding,
            WriteContext context,
            List<Argument> arguments) {
        List<SqlType> types = find(execute.name()).revalidate().parameterTypes();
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

    public TypedStatement find(String name) {
        TypedStatement entry = entries.get(name);
        if (entry == null) {
            throw SqlState.INVALID_SQL_STATEMENT_NAME.error(
                    "prepared statement \"" + name + "\" does not exist");
        }
        return entry;
    }
}
