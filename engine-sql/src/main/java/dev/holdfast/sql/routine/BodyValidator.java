package dev.holdfast.sql.routine;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.command.WithChanges;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.DeclaredType;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.WithChangeSyntax;
import dev.holdfast.sql.bind.Binder;
import dev.holdfast.sql.bind.expr.DeclaredTypes;
import dev.holdfast.sql.bind.expr.PostgresNames;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.QueryEnvironment;
import dev.holdfast.sql.parse.Parser;
import dev.holdfast.sql.routine.frame.Fragment;
import dev.holdfast.sql.routine.frame.Rows;
import dev.holdfast.sql.routine.plpgsql.PlBody;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Checks the body of a routine as it is created. What is wrong in PostgreSQL is refused now. What
 * is only not supported here is left for a call to report, so that a schema loads although some of
 * its routines cannot run.
 */
public final class BodyValidator {
    /** Words of PostgreSQL's syntax that the parser does not know, and so takes for mistakes. */
    private static final Pattern UNKNOWN_SYNTAX =
            Pattern.compile(
                    "(?i)\\b(xml\\w+|operator|json_\\w+|at\\s+local|collation\\s+for|similar|normalize|symmetric|current_time|treat|system_user|bit|interval)\\b|\\|/|!!|@-@");

    /** Types of PostgreSQL's catalog that only routines tend to use. */
    private static final Pattern CATALOG_NAMES =
            Pattern.compile(
                    ".*\"(pg_|reg|information_schema\\.|[xct]id8?\"|cstring|oidvector|aclitem).*");

    private BodyValidator() {}

    public static void requireLanguage(String language) {
        if (Set.of("c", "internal").contains(language)) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("language \"" + language + "\" is not supported")
                    .withHint("A routine can be written in SQL or PL/pgSQL.");
        }
        if (!language.equals(RoutineBody.SQL) && !language.equals(RoutineBody.PLPGSQL)) {
            throw SqlState.UNDEFINED_OBJECT.error("language \"" + language + "\" does not exist");
        }
    }

    /** Checks a quoted body. The routine is in the catalog already, so that it can call itself. */
    public static void check(RoutineDef routine, RoutineBody.Quoted body, BindContext binding) {
        try {
            if (body.language().equals(RoutineBody.SQL)) {
                bind(routine, new SqlBody(routine, body.text(), false, null), binding);
                return;
            }
            PlSyntax.Program program = new PlBody(routine, body.text()).program();
            checkSyntax(program);
            program.variables().forEach(variable -> checkType(variable, binding));
        } catch (SqlException e) {
            putOff(e, routine, body.text(), binding);
        }
    }

    /** Binds a standard body, and returns it with what its names stand for. */
    public static RoutineBody standard(RoutineDef routine, String text, BindContext binding) {
        QueryEnvironment environment = QueryEnvironment.none();
        SqlBody body = new SqlBody(routine, text, true, null);
        try {
            if (!body.statements.stream()
                    .map(Fragment::statement)
                    .allMatch(BodyValidator::readsOrChangesRows)) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "a statement that is no query or change is not yet supported in unquoted SQL function body");
            }
        } catch (SqlException e) {
            throw e.at(-1);
        }
        try {
            bind(routine, body, binding.within(environment));
        } catch (SqlException e) {
            putOff(e, routine, text, binding);
        }
        return new RoutineBody.Standard(
                new ViewDef(
                        routine.oid(),
                        routine.qualifiedName(),
                        text,
                        binding.searchPath(),
                        List.of(),
                        List.of(),
                        environment.dependencies().inputs(),
                        environment.dependencies().parts()));
    }

    /** Throws the error, unless it only shows something that we lack. */
    private static void putOff(
            SqlException error, RoutineDef routine, String text, BindContext binding) {
        if (!isGap(error, text)) {
            throw error.at(-1);
        }
        binding.notice(
                routine.kind().word()
                        + " "
                        + routine.signature()
                        + " will fail when it is called: "
                        + error.getMessage());
    }

    static void checkSyntax(PlSyntax.Program program) {
        for (PlSyntax.Sql sql : program.fragments()) {
            try {
                Parser.parse(sql.text(), false);
            } catch (SqlException e) {
                if (!isGap(e, sql.text()) && !Parser.isUtility(sql.text())) {
                    throw e;
                }
            }
        }
    }

    private static void checkType(PlSyntax.Variable variable, BindContext binding) {
        if (variable.type() instanceof DeclaredType.TypeOf of
                && variable.names().find(of.path(), slot -> true) != null) {
            return;
        }
        try {
            DeclaredTypes.resolve(variable.type(), binding);
        } catch (SqlException e) {
            if (!isGap(e, "")) {
                throw e;
            }
        }
    }

    /** The statements of a polymorphic function can only be parsed. */
    private static void bind(RoutineDef routine, SqlBody body, BindContext binding) {
        body.statements.forEach(Fragment::statement);
        if (routine.isPolymorphic()) {
            return;
        }
        Catalog catalog = binding.catalog();
        SqlType[] types =
                routine.parameters().stream()
                        .map(parameter -> parameter.type().in(catalog))
                        .toArray(SqlType[]::new);
        List<SqlType> columns = null;
        for (Fragment fragment : body.statements) {
            columns =
                    readsOrChangesRows(fragment.statement())
                            ? columnsOf(
                                    Binder.bind(
                                            fragment.statement(),
                                            fragment.binding(
                                                    binding,
                                                    fragment.variables(types, binding.settings()))))
                            : null;
        }
        if (!body.isVoid()) {
            List<RoutineDef.Parameter> outputs = routine.outputs();
            body.check(
                    columns,
                    !routine.returnsOutputs()
                            ? routine.result().in(catalog)
                            : Rows.recordOf(
                                    outputs.stream().map(RoutineDef.Parameter::name).toList(),
                                    outputs.stream()
                                            .map(output -> output.type().in(catalog))
                                            .toList()));
        }
    }

    private static @Nullable List<SqlType> columnsOf(Command command) {
        Returning returning = command.returning();
        return WithChanges.mainOf(command) instanceof Query query
                ? query.plan().types()
                : returning == null ? null : returning.values().stream().map(Expr::type).toList();
    }

    private static boolean readsOrChangesRows(Statement statement) {
        return statement instanceof QuerySyntax
                || statement instanceof ChangeSyntax
                || statement instanceof WithChangeSyntax;
    }

    /** Whether the error may only show something that PostgreSQL has and we lack. */
    private static boolean isGap(SqlException error, String text) {
        return switch (error.state()) {
            case FEATURE_NOT_SUPPORTED -> true;
            case SYNTAX_ERROR -> UNKNOWN_SYNTAX.matcher(text).find();
            case UNDEFINED_OBJECT, UNDEFINED_TABLE ->
                    CATALOG_NAMES.matcher(error.getMessage()).matches();
            case UNDEFINED_FUNCTION -> PostgresNames.isLackingFunction(error.name());
            default -> false;
        };
    }
}
