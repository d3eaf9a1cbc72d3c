package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.expr.function.BuiltInAggregates;
import dev.holdfast.exec.expr.function.RowFunctions;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.bind.scope.Variables;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns an expression as written into a typed one. */
public final class ExpressionBinder {

    private final BindContext binding;
    private final Scope scope;
    private final Coercions coercions;
    private final Operators operators;
    private final ArrayBinder arrays;
    private final CallBinder calls;

    public ExpressionBinder(BindContext binding, Scope scope) {
        this.binding = binding;
        this.scope = scope;
        this.coercions = new Coercions(binding);
        Overloads overloads = new Overloads(binding.catalog().functions(), coercions);
        this.operators = new Operators(coercions, overloads);
        this.arrays = new ArrayBinder(coercions, overloads);
        this.calls = new CallBinder(binding, coercions, overloads);
    }

    /** Binds an expression that must be boolean. */
    public Expr condition(Syntax syntax) {
        return truth(syntax, scope.clause());
    }

    /** As {@link #condition}, for a clause that holds for every row if it is left out. */
    public Expr where(@Nullable Syntax syntax) {
        return syntax == null ? Expr.Constant.TRUE : condition(syntax);
    }

    /** The result may be a literal or a parameter of type UNKNOWN: see {@link Coercions}. */
    public Expr bind(Syntax syntax) {
        Cancellation.check();
        Expr intercepted = scope.intercept(syntax);
        if (intercepted != null) {
            return intercepted;
        } else if (syntax instanceof Syntax.NumberLiteral number) {
            return number(number.text());
        } else if (syntax instanceof Syntax.Untyped literal) {
            return new Expr.Constant(SqlType.UNKNOWN, literal.text());
        } else if (syntax instanceof Syntax.BooleanLiteral literal) {
            return literal.value() ? Expr.Constant.TRUE : Expr.Constant.FALSE;
        } else if (syntax instanceof Syntax.Reference reference) {
            Variables variables = binding.variables();
            return variables == null
                    ? RowBinder.reference(reference, scope)
                    : VariableBinder.reference(reference, scope, variables);
        } else if (syntax instanceof Syntax.Parameter parameter) {
            return binding.parameter(parameter.number());
        }
        return compound(syntax);
    }

    /** Applies an operator to bound operands. */
    public Expr operation(String symbol, List<Expr> operands) {
        return operators.apply(symbol, operands);
    }

    /**
     * Chooses among the aggregates and window functions of a name, and converts the arguments for
     * it.
     */
    public Expr.Call resolveAggregate(String name, List<Expr> arguments) {
        Overloads builtIn = new Overloads(binding.catalog().functions().aggregates(), coercions);
        return (Expr.Call)
                (binding.routinesNamed(Name.ofCall(name)).isEmpty()
                        ? builtIn.call(name, arguments)
                        : new RoutineBinder(binding).aggregate(name, arguments, builtIn));
    }

    /** As {@link #resolveAggregate}, among the set-returning functions. */
    public Expr.Call resolveSetReturning(String name, List<Expr> arguments) {
        return (Expr.Call)
                new Overloads(binding.catalog().functions().setReturning(), coercions)
                        .call(name, arguments);
    }

    private Expr compound(Syntax syntax) {
        if (syntax instanceof Syntax.Operation operation) {
            return operation(operation);
        } else if (syntax instanceof Syntax.Call call) {
            return call(call);
        } else if (syntax instanceof Syntax.Cast cast) {
            // pg_dump writes a literal that has no type as NULL::unknown.
            return cast.type().equals(TypeName.of("unknown"))
                            && bind(cast.operand()) instanceof Expr.Constant literal
                            && literal.type().equals(SqlType.UNKNOWN)
                    ? literal
                    : cast(cast.operand(), Types.resolve(cast.type(), binding));
        } else if (syntax instanceof Syntax.Logic logic) {
            return logic(logic);
        } else if (syntax instanceof Syntax.Not not) {
            return not.operand() instanceof Syntax.IsNull test
                    ? nullTest(test.operand(), false)
                    : new Expr.Not(truth(not.operand(), "NOT"));
        } else if (syntax instanceof Syntax.IsNull test) {
            return nullTest(test.operand(), true);
        } else if (syntax instanceof Syntax.Row row) {
            return RowBinder.construct(fields(row));
        } else if (syntax instanceof Syntax.Star star && !star.qualifiers().isEmpty()) {
            return bind(Syntax.Reference.wholeRow(star.qualifiers()));
        } else if (syntax instanceof Syntax.FieldOf field) {
            if (field.name() == null) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "row expansion via \"*\" is not supported here");
            }
            return new RowBinder(binding).field(bind(field.row()), field.name());
        } else if (syntax instanceof Syntax.In in) {
            return in.operand() instanceof Syntax.Row row
                            && in.options().stream().allMatch(Syntax.Row.class::isInstance)
                    ? rowIn(row, in.options())
                    : operators.in(bind(in.operand()), bindAll(in.options()));
        } else if (syntax instanceof Syntax.Quantified test) {
            return operators.quantified(
                    test.symbol(), test.all(), bind(test.left()), bind(test.right()));
        } else if (syntax instanceof Syntax.Case choice) {
            return choice(choice);
        } else if (syntax instanceof Syntax.ArrayOf array) {
            return arrays.construct(bindAll(array.elements()));
        } else if (syntax instanceof Syntax.Subscript subscript) {
            return arrays.subscript(bind(subscript.array()), bindAll(subscript.indexes()));
        }
        throw misplaced(syntax);
    }

    private Expr operation(Syntax.Operation operation) {
        String symbol = operation.symbol();
        List<Syntax> operands = operation.operands();
        if (symbol.startsWith(Syntax.Operation.BETWEEN)
                && operands.stream().allMatch(Syntax.Row.class::isInstance)) {
            return operators.rowsBetween(
                    operands.stream().map(this::fields).toList(),
                    symbol.equals(Syntax.Operation.BETWEEN_SYMMETRIC));
        }
        if (symbol.startsWith(Syntax.Operation.BETWEEN)) {
            return operators.between(
                    bindAll(operands), symbol.equals(Syntax.Operation.BETWEEN_SYMMETRIC));
        }
        Comparison comparison = Comparison.ofSymbol(symbol);
        if (comparison != null
                && operands.get(0) instanceof Syntax.Row row
                && (operands.get(1) instanceof Syntax.Row
                        || operands.get(1) instanceof Syntax.Subquery)) {
            return operators.compareRows(comparison, fields(row), fields(operands.get(1)));
        }
        if (symbol.equals(Syntax.Operation.OVERLAPS)) {
            List<List<Expr>> periods = List.of(fields(operands.get(0)), fields(operands.get(1)));
            if (periods.get(0).size() != 2 || periods.get(1).size() != 2) {
                throw SqlState.SYNTAX_ERROR.error("each side of OVERLAPS must have two values");
            }
            return operators.overlaps(periods.stream().flatMap(List::stream).toList());
        }
        return operators.apply(symbol, bindAll(operands));
    }

    private Expr cast(Syntax operand, SqlType type) {
        return operand instanceof Syntax.ArrayOf array && type.isArray()
                ? arrays.construct(bindAll(array.elements()), type)
                : coercions.cast(bind(operand), type);
    }

    private Expr logic(Syntax.Logic logic) {
        List<Expr> terms = new ArrayList<>();
        for (Syntax term : logic.terms()) {
            terms.add(truth(term, logic.and() ? "AND" : "OR"));
        }
        return terms.size() == 1 ? terms.get(0) : new Expr.Logic(logic.and(), List.copyOf(terms));
    }

    private Expr nullTest(Syntax operand, boolean isNull) {
        if (operand instanceof Syntax.Row row) {
            return rowIsNull(row, isNull);
        }
        Expr value = coercions.anyType(bind(operand));
        if (value.type().isRecord()) {
            return calls.bind(isNull ? "IS NULL" : "IS NOT NULL", List.of(value));
        }
        return isNull ? new Expr.IsNull(value) : new Expr.Not(new Expr.IsNull(value));
    }

    /** A row IS NULL if all its fields are, and IS NOT NULL if none is. */
    private Expr rowIsNull(Syntax.Row row, boolean isNull) {
        Expr test =
                new Expr.Logic(
                        isNull,
                        fields(row).stream()
                                .<Expr>map(field -> new Expr.IsNull(coercions.known(field)))
                                .toList());
        return isNull ? test : new Expr.Not(test);
    }

    private Expr rowIn(Syntax.Row row, List<Syntax> options) {
        List<List<Expr>> rows = options.stream().map(this::fields).toList();
        // A rule keeps the form in which it was written.
        boolean prefilter = scope.clause().equals("WHERE");
        return Operators.sharing(fields(row), shared -> operators.rowIn(shared, rows, prefilter));
    }

    /** Compares two rows field by field, as {@code (a, b) < (c, d)} does. */
    public Expr compareRows(Comparison comparison, List<Expr> left, List<Expr> right) {
        return operators.compareRows(comparison, left, right);
    }

    /** A subquery that gives the whole row of another as its one value. */
    private static Syntax wholeRowOf(Syntax.Subquery subquery) {
        QuerySyntax.Alias alias = new QuerySyntax.Alias("row", List.of());
        QuerySyntax.Item row =
                new QuerySyntax.Item(Syntax.Reference.wholeRow(List.of(alias.name())), null);
        return new Syntax.Subquery(
                QuerySyntax.Select.of(
                        List.of(row), new QuerySyntax.QuerySource(subquery.query(), false, alias)));
    }

    private List<Expr> fields(Syntax row) {
        if (row instanceof Syntax.Subquery subquery) {
            Expr whole = bind(wholeRowOf(subquery));
            // Each field runs a correlated subquery anew, so all runs must give one row.
            if (!whole.isVolatile()) {
                return RowFunctions.fields(whole);
            }
        }
        if (row instanceof Syntax.Row written) {
            List<Expr> fields = new ArrayList<>();
            for (Syntax field : written.fields()) {
                if (field instanceof Syntax.Star) {
                    fields.addAll(RowFunctions.fields(bind(field)));
                } else if (field instanceof Syntax.FieldOf all && all.name() == null) {
                    fields.addAll(new RowBinder(binding).expand(bind(all.row())));
                } else {
                    fields.add(bind(field));
                }
            }
            return List.copyOf(fields);
        }
        throw SqlState.FEATURE_NOT_SUPPORTED.error(
                "comparing a row with this kind of operand is not supported");
    }

    private Expr truth(Syntax syntax, String clause) {
        return coercions.argument(bind(syntax), SqlType.BOOLEAN, clause);
    }

    /** A loop, because a stream would take ten frames of the stack for each level of the tree. */
    private List<Expr> bindAll(List<Syntax> list) {
        Expr[] bound = new Expr[list.size()];
        for (int i = 0; i < bound.length; i++) {
            bound[i] = bind(list.get(i));
        }
        return List.of(bound);
    }

    private static Expr number(String text) {
        BigDecimal value = (BigDecimal) ValueText.parse(SqlType.NUMERIC, text, ZoneOffset.UTC);
        boolean whole =
                text.indexOf('.') < 0
                        && (text.indexOf('x') >= 0
                                || text.indexOf('X') >= 0
                                || (text.indexOf('e') < 0 && text.indexOf('E') < 0));
        int bits = whole ? value.unscaledValue().bitLength() : Long.SIZE;
        if (bits < Integer.SIZE) {
            return new Expr.Constant(SqlType.INTEGER, value.intValue());
        }
        return bits < Long.SIZE
                ? new Expr.Constant(SqlType.BIGINT, value.longValue())
                : new Expr.Constant(SqlType.NUMERIC, value);
    }

    private Expr call(Syntax.Call call) {
        List<SqlFunction> ofManyRows =
                binding.catalog().functions().aggregates().named(call.name());
        if (!call.withinGroup()
                && ofManyRows.stream()
                        .anyMatch(function -> function.body() == BuiltInAggregates.Form.WINDOW)) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    call.arguments().isEmpty()
                                    || ofManyRows.stream()
                                            .allMatch(
                                                    function ->
                                                            function.body()
                                                                    == BuiltInAggregates.Form
                                                                            .WINDOW)
                            ? "window function " + call.name() + " requires an OVER clause"
                            : "WITHIN GROUP is required for ordered-set aggregate " + call.name());
        }
        if (!binding.catalog().functions().setReturning().named(call.name()).isEmpty()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "set-returning functions are not allowed in " + scope.clause());
        }
        if (!ofManyRows.isEmpty() && binding.routinesNamed(Name.ofCall(call.name())).isEmpty()) {
            throw SqlState.GROUPING_ERROR.error(
                    "aggregate functions are not allowed in " + scope.clause());
        }
        if (call.distinct() || call.filter() != null || !call.order().isEmpty()) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "DISTINCT, FILTER or ORDER BY specified, but "
                            + call.name()
                            + " is not an aggregate function");
        }
        for (Syntax argument : call.arguments()) {
            if (argument instanceof Syntax.NamedArgument
                    || argument instanceof Syntax.VariadicArgument) {
                return routine(call);
            }
        }
        return binding.routinesNamed(Name.ofCall(call.name())).isEmpty()
                ? builtIn(
                        call.name(),
                        bindAll(call.arguments()).stream().filter(CallArguments::isPassed).toList())
                : routine(call);
    }

    private Expr routine(Syntax.Call call) {
        return new RoutineBinder(binding)
                .function(
                        call.name(),
                        CallArguments.bind(call, this),
                        arguments -> builtIn(call.name(), arguments),
                        scope.clause());
    }

    private Expr builtIn(String name, List<Expr> arguments) {
        return ZoneArguments.inSession(calls.bind(name, arguments), binding, scope.isOfQuery());
    }

    private Expr choice(Syntax.Case choice) {
        if (choice.subject() == null) {
            return operators.choice(
                    bindAll(choice.parts()),
                    condition -> coercions.argument(condition, SqlType.BOOLEAN, "CASE/WHEN"));
        }
        List<Expr> subject = List.of(coercions.known(bind(choice.subject())));
        List<Expr> parts = bindAll(choice.parts());
        return Operators.sharing(
                subject,
                shared ->
                        operators.choice(
                                parts,
                                value ->
                                        operators.compare(Comparison.EQUAL, shared.get(0), value)));
    }

    private SqlException misplaced(Syntax syntax) {
        if (syntax instanceof Syntax.NamedArgument || syntax instanceof Syntax.VariadicArgument) {
            return SqlState.FEATURE_NOT_SUPPORTED.error(
                    "named and VARIADIC arguments are not supported for this function");
        }
        if (syntax instanceof Syntax.Over) {
            return scope.clause().equals("aggregates")
                    ? SqlState.GROUPING_ERROR.error(
                            "aggregate function calls cannot contain window function calls")
                    : SqlState.WINDOWING_ERROR.error(
                            "window functions are not allowed in " + scope.clause());
        }
        if (syntax instanceof Syntax.Default || syntax instanceof Syntax.Star) {
            return SqlState.SYNTAX_ERROR.error(
                    (syntax instanceof Syntax.Star ? "*" : "DEFAULT")
                            + " is not allowed in this context");
        }

        return SqlState.FEATURE_NOT_SUPPORTED.error("cannot use subquery in " + scope.clause());
    }

    /**
     * The value of a column after {@code value} is assigned to the part of it at the end of a path.
     */
    public Expr withPart(Expr whole, String column, List<ChangeSyntax.Step> path, Expr value) {
        if (path.isEmpty()) {
            return value;
        }
        String field = path.get(0).field();
        List<ChangeSyntax.Step> rest = path.subList(1, path.size());
        if (field != null) {
            return new RowBinder(binding)
                    .withField(whole, column, field, old -> withPart(old, field, rest, value));
        } else if (whole.type().kind() == TypeKind.JSONB
                && path.stream().allMatch(step -> step.subscripts().size() == 1)) {
            return arrays.assignJsonb(
                    whole,
                    column,
                    path.stream().map(step -> bind(step.subscripts().get(0))).toList(),
                    value);
        } else if (whole.type().isArray() && !rest.isEmpty() && rest.get(0).field() == null) {
            throw ArrayValues.multidimensional();
        }
        List<Expr> subscripts = bindAll(path.get(0).subscripts());
        return arrays.assign(
                whole,
                column,
                subscripts,
                withPart(arrays.subscript(whole, subscripts), column, rest, value));
    }

    /** The type of the part at the end of a path, without its length or its domain. */
    public SqlType partType(Expr whole, List<ChangeSyntax.Step> path) {
        Expr part = whole;
        for (ChangeSyntax.Step step : path) {
            part =
                    step.field() != null
                            ? new RowBinder(binding).field(part, step.field())
                            : arrays.subscript(part, bindAll(step.subscripts()));
        }
        return part.type().unbounded();
    }
}
