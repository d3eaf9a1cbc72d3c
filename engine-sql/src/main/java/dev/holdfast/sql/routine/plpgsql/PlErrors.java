package dev.holdfast.sql.routine.plpgsql;

import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlNotice;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.parse.ErrorConditions;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Raises, matches and describes the errors of one running body. */
final class PlErrors {
    private static final Set<String> OFF = Set.of("off", "false", "no", "0");

    private final PlVariables variables;

    /** The error whose handler is running. */
    @Nullable SqlException handled;

    /** The last error that has been told where in this call it arose. */
    private @Nullable SqlException located;

    PlErrors(PlVariables variables) {
        this.variables = variables;
    }

    /** Whether a handler is for the error. None is for the end of the session. */
    static boolean catches(PlSyntax.Handler handler, SqlException error) {
        String code = error.code();
        if (error.state() == SqlState.ADMIN_SHUTDOWN) {
            return false;
        }
        for (String condition : handler.conditions()) {
            if (condition.equals("others")
                    ? !code.equals(SqlState.QUERY_CANCELED.code())
                            && !code.equals(SqlState.ASSERT_FAILURE.code())
                    : condition.equals(code)
                            || (condition.endsWith("000")
                                    && condition.regionMatches(0, code, 0, 2))) {
                return true;
            }
        }
        return false;
    }

    /**
     * Adds the innermost statement that an error has left to its context. One that is raised again
     * keeps its first place.
     */
    @SuppressWarnings("ReferenceEquality") // It is that very error.
    SqlException locate(SqlException error, PlSyntax statement) {
        if (error != located && error != handled) {
            error.addContext(placeOf(statement));
        }
        located = error;
        return error;
    }

    private String placeOf(PlSyntax statement) {
        RoutineDef routine = variables.body.routine;
        return "PL/pgSQL function "
                + (routine.oid() == 0 ? routine.name() : routine.signature().replace(", ", ","))
                + " "
                + variables.body.program.places().get(statement);
    }

    void raise(PlSyntax.Raise raise) {
        if (raise.condition() == null && raise.format() == null && raise.options().isEmpty()) {
            throw handled != null
                    ? handled
                    : SqlState.STACKED_DIAGNOSTICS_WITHOUT_HANDLER.error(
                            "RAISE without parameters cannot be used outside an exception handler");
        }
        Map<String, String> options = new HashMap<>();
        if (raise.format() != null) {
            options.put("message", format(raise.format(), raise.arguments()));
        }
        if (raise.condition() != null) {
            options.put("errcode", raise.condition());
        }
        raise.options()
                .forEach(
                        (option, expression) -> {
                            String text = variables.text(expression);
                            if (text == null) {
                                throw SqlState.NULL_VALUE_NOT_ALLOWED.error(
                                        "RAISE statement option cannot be null");
                            }
                            if (options.put(option, text) != null) {
                                throw SqlState.SYNTAX_ERROR.error(
                                        "RAISE option already specified: "
                                                + option.toUpperCase(Locale.ROOT));
                            }
                        });
        String condition = options.getOrDefault("errcode", SqlState.RAISE_EXCEPTION.code());
        String code =
                ErrorConditions.isCode(condition)
                        ? condition
                        : ErrorConditions.codesOf(condition).get(0);
        String message = options.getOrDefault("message", condition);
        if (raise.level().equals("exception")) {
            throw SqlException.raised(
                    code.equals("00000") ? SqlState.RAISE_EXCEPTION.code() : code,
                    message,
                    options);
        }
        SqlNotice.Severity severity =
                SqlNotice.Severity.valueOf(raise.level().toUpperCase(Locale.ROOT));
        variables
                .frame
                .runner
                .routines()
                .host()
                .tell(
                        new SqlNotice(
                                severity,
                                options.containsKey("errcode")
                                        ? code
                                        : SqlNotice.of(severity, message).code(),
                                message,
                                options.get("detail"),
                                options.get("hint")));
    }

    void check(PlSyntax.Assert assertion) {
        String wanted = variables.frame.runner.settings().texts().get("plpgsql.check_asserts");
        if ((wanted == null || !OFF.contains(wanted.toLowerCase(Locale.ROOT)))
                && !variables.isTrue(assertion.condition())) {
            throw SqlState.ASSERT_FAILURE.error(
                    Objects.requireNonNullElse(
                            assertion.message() == null
                                    ? null
                                    : variables.text(assertion.message()),
                            "assertion failed"));
        }
    }

    void diagnose(PlSyntax.GetDiagnostics get) {
        if (get.stacked() && handled == null) {
            throw SqlState.STACKED_DIAGNOSTICS_WITHOUT_HANDLER.error(
                    "GET STACKED DIAGNOSTICS cannot be used outside an exception handler");
        }
        RoutineDef routine = variables.body.routine;
        for (PlSyntax.Diagnostic diagnostic : get.items()) {
            switch (diagnostic.item()) {
                case "row_count" ->
                        variables.assign(diagnostic.target(), variables.rowCount, SqlType.BIGINT);
                case "pg_routine_oid" ->
                        variables.assign(diagnostic.target(), routine.oid(), SqlType.INTEGER);
                case "pg_context" ->
                        variables.assign(diagnostic.target(), placeOf(get), SqlType.TEXT);
                default ->
                        variables.assign(
                                diagnostic.target(),
                                Objects.requireNonNullElse(
                                        item(Objects.requireNonNull(handled), diagnostic.item()),
                                        ""),
                                SqlType.TEXT);
            }
        }
    }

    private static @Nullable String item(SqlException error, String item) {
        return switch (item) {
            case "returned_sqlstate" -> error.code();
            case "message_text" -> error.getMessage();
            case "pg_exception_detail" -> error.detail();
            case "pg_exception_context" -> error.context();
            case "pg_exception_hint" -> error.hint();
            case "constraint_name" -> error.field("constraint");
            case "table_name" -> error.field("table");
            case "column_name" -> error.field("column");
            case "schema_name" -> error.field("schema");
            default -> error.field("datatype");
        };
    }

    private String format(String format, List<PlSyntax.Sql> arguments) {
        StringBuilder message = new StringBuilder();
        Iterator<PlSyntax.Sql> rest = arguments.iterator();
        for (int at = 0; at < format.length(); ) {
            char next = format.charAt(at++);
            if (next != '%') {
                message.append(next);
            } else if (format.startsWith("%", at)) {
                message.append(format.charAt(at++));
            } else {
                message.append(Objects.requireNonNullElse(variables.text(rest.next()), "<NULL>"));
            }
        }
        return message.toString();
    }
}
