package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.function.RowFunctions;
import dev.holdfast.exec.expr.function.SetReturningFunctions;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.FunctionRows;
import dev.holdfast.exec.query.Generator;
import dev.holdfast.exec.query.ListedRows;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.SingleValue;
import dev.holdfast.exec.query.Values;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.RowBinder;
import dev.holdfast.sql.bind.expr.Types;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Correlation;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.List;

/**
 * Binds the functions of one FROM item. A function that returns rows gives a column for each field.
 */
final class FunctionSourceBinder {
    private final QuerySyntax.FunctionSource source;
    private final Correlation correlation;
    private final BindContext binding;
    private final Scope scope;
    private final List<Generator> functions = new ArrayList<>();

    /** {@code before} has the items to its left. */
    FunctionSourceBinder(QuerySyntax.FunctionSource source, Scope before, BindContext outside) {
        this.source = source;
        this.correlation = new Correlation(before);
        this.binding = outside.within(outside.environment().inside(correlation));
        this.scope = new QueryScope("functions in FROM", List.of(), binding);
    }

    SourceBinder.Rows bind() {
        Syntax first = source.functions().get(0).call();

        source.functions().forEach(this::add);
        Plan plan =
                functions.size() == 1
                                && functions.get(0) instanceof SingleValue single
                                && !single.type().isRecord()
                        ? new Project(
                                Values.ONE_EMPTY_ROW,
                                List.of(single.value(), new Expr.Constant(SqlType.BIGINT, 1L)))
                        : new FunctionRows(List.copyOf(functions));
        List<Expr> values = Exprs.columnsOf(plan.types());
        List<Expr> columns = new ArrayList<>();
        List<String> names = new ArrayList<>();
        for (int i = 0; i < functions.size(); i++) {
            columns.addAll(RowFunctions.fields(values.get(i)));
            names.addAll(columnNames(functions.get(i)));
        }
        columns.add(values.get(functions.size()));
        if (source.ordinality()) {
            names.add("ordinality");
        }
        if (!columns.equals(values)) {
            columns.add(values.get(0));
            plan = new Project(plan, columns);
        }
        return rows(plan, SelectList.nameOf(first), names);
    }

    /**
     * Which column of the bound rows the item's own name stands for, or -1 for a record of all. A
     * lone function's whole row is its value.
     */
    int wholeRow(SourceBinder.Rows rows) {
        return functions.size() != 1 || source.ordinality()
                ? -1
                : functions.get(0).type().isRecord() ? rows.plan().types().size() - 1 : 0;
    }

    private void add(QuerySyntax.TableFunction function) {
        if (function.call() instanceof Syntax.Call call
                && call.arguments().size() > 1
                && call.equals(new Syntax.Call("unnest", call.arguments(), false, null))) {
            call.arguments()
                    .forEach(
                            array ->
                                    add(
                                            new QuerySyntax.TableFunction(
                                                    Syntax.Call.of("unnest", array),
                                                    function.columns())));
        } else if (function.call() instanceof Syntax.Call call
                && Generators.returnsSet(call, binding)) {
            functions.add(
                    Generators.of(
                            (Expr.Call) defined(Generators.resolve(call, scope, binding), function),
                            binding));
        } else {
            Expr value =
                    new Coercions(binding)
                            .known(new ExpressionBinder(binding, scope).bind(function.call()));
            functions.add(
                    new SingleValue(SelectList.nameOf(function.call()), defined(value, function)));
        }
    }

    /** Gives a call that returns {@code record} the columns of its definition list. */
    private Expr defined(Expr value, QuerySyntax.TableFunction function) {
        boolean listed = !function.columns().isEmpty();
        if (value instanceof Expr.Call call && call.type().equals(SqlType.RECORD)) {
            if (!listed) {
                throw SqlState.SYNTAX_ERROR.error(
                        "a column definition list is required for functions returning \"record\"");
            }
            return new Expr.Call(
                    call.function(),
                    call.arguments(),
                    SqlType.of(new Composite(null, Types.fields(function.columns(), binding))));
        }
        if (listed) {
            throw SqlState.SYNTAX_ERROR.error(
                    "a column definition list is only allowed for functions returning \"record\"");
        }
        if (value.type().isRecord()) {
            new RowBinder(binding).dependOn(value.type());
        }
        return value;
    }

    private List<String> columnNames(Generator function) {
        if (function.type().isRecord()) {
            return function.type().fields().stream().map(Composite.Field::name).toList();
        }
        Expr value =
                function instanceof ListedRows listed
                        ? listed.call()
                        : function instanceof SingleValue single ? single.value() : null;
        String declared =
                value instanceof Expr.Call call && RoutineReference.isCall(call)
                        ? RoutineDef.calledBy(call, binding.catalog()).outputs().stream()
                                .map(RoutineDef.Parameter::name)
                                .filter(name -> !name.isEmpty())
                                .findFirst()
                                .orElse(null)
                        : SetReturningFunctions.columnName(function.name());
        return List.of(
                declared != null
                        ? declared
                        : functions.size() == 1 && source.alias() != null
                                ? source.alias().name()
                                : function.name());
    }

    private SourceBinder.Rows rows(Plan plan, String name, List<String> names) {
        return SourceBinder.Rows.leading(
                plan, name, names, List.copyOf(correlation.arguments()), false);
    }
}
