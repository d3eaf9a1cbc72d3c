package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.SetReturningFunctions;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Generator;
import dev.holdfast.exec.query.ListedRows;
import dev.holdfast.exec.query.Series;
import dev.holdfast.exec.query.SingleValue;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.CallArguments;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.RoutineBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.List;

/** Types the calls of set-returning functions, which the catalog's registry of them declares. */
final class Generators {
    private Generators() {}

    static boolean returnsSet(Syntax.Call call, BindContext binding) {
        List<RoutineDef> routines = binding.routinesNamed(Name.ofCall(call.name()));
        return !binding.catalog().functions().setReturning().named(call.name()).isEmpty()
                || (!routines.isEmpty()
                        && RoutineBinder.any(routines, call, RoutineDef::returnsSet));
    }

    static Expr.Call resolve(Syntax.Call call, Scope scope, BindContext binding) {
        if (call.distinct() || call.filter() != null || !call.order().isEmpty()) {
            throw SqlState.WRONG_OBJECT_TYPE.error(call.name() + " is not an aggregate function");
        }
        ExpressionBinder binder = new ExpressionBinder(binding, scope);
        Expr.Call routine =
                binding.routinesNamed(Name.ofCall(call.name())).isEmpty()
                        ? null
                        : new RoutineBinder(binding)
                                .setReturning(call.name(), CallArguments.bind(call, binder));
        if (routine != null) {
            return routine;
        }
        CallArguments given = CallArguments.bind(call, binder);
        List<Expr> positional = given.forBuiltIn(call.name());
        if (positional == null) {
            throw SqlState.UNDEFINED_FUNCTION.error(
                    "function " + given.describe(call.name()) + " does not exist");
        }
        List<Expr> arguments = new ArrayList<>(positional);
        boolean series = call.name().equals("generate_series");
        if ((series || call.name().equals("unnest"))
                && !arguments.isEmpty()
                && arguments.stream()
                        .allMatch(argument -> argument.type().kind() == TypeKind.UNKNOWN)) {
            throw SqlState.AMBIGUOUS_FUNCTION
                    .error(
                            "function "
                                    + call.name()
                                    + " is not unique for arguments of unknown type")
                    .withHint("You might need to add explicit type casts.");
        }
        // A series of smallints is one of integers, where it would otherwise be ambiguous.
        arguments.replaceAll(
                value ->
                        series && value.type().kind() == TypeKind.SMALLINT
                                ? new Coercions(binding).toKind(value, SqlType.INTEGER)
                                : value);
        return binder.resolveSetReturning(call.name(), arguments);
    }

    /** Finds what computes a call. */
    static Generator of(Expr.Call call, BindContext binding) {
        if (RoutineReference.isCall(call)) {
            RoutineDef routine = RoutineDef.calledBy(call, binding.catalog());
            return routine.returnsSet()
                    ? new ListedRows(routine.name(), call)
                    : new SingleValue(routine.name(), call);
        }
        if (call.function().body() != SetReturningFunctions.Streamed.SERIES) {
            return new ListedRows(call.function().name(), call);
        }
        List<Expr> given = call.arguments();
        Expr step =
                given.size() == 3
                        ? given.get(2)
                        : new Coercions(binding)
                                .toKind(new Expr.Constant(SqlType.INTEGER, 1), call.type());
        List<Expr> operands = Exprs.columnsOf(List.of(call.type(), step.type().unbounded()));
        return new Series(
                given.get(0),
                given.get(1),
                step,
                new ExpressionBinder(binding, Scope.empty("FROM")).operation("+", operands));
    }
}
