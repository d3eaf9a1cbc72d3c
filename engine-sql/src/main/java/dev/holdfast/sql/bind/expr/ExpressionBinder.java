package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.function.SequenceFunctions;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.bind.Binding;
import dev.holdfast.sql.parse.Parser;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Turns an expression as written into a typed one. */
public final class ExpressionBinder {
    /** The functions that only a scope with its own meaning for them accepts. */
    public static final Set<String> AGGREGATES = Set.of("count", "sum", "avg", "min", "max");

    private final Binding binding;
    private final Scope scope;
    private final Coercions coercions;
    private final Overloads overloads;

    public ExpressionBinder(Binding binding, Scope scope) {
        this.binding = binding;
        this.scope = scope;
        this.coercions = new Coercions(binding);
        this.overloads = new Overloads(coercions);
    }

    /** Binds an expression that must be boolean. */
    public Expr condition(Syntax syntax) {
        return truth(syntax, scope.clause());
    }

    /** The result may be a literal or a parameter of type UNKNOWN: see {@link Coercions}. */
    public Expr bind(Syntax syntax) {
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
            return scope.column(reference);
        } else if (syntax instanceof Syntax.Parameter parameter) {
            return binding.parameter(parameter.number());
        } else if (syntax instanceof Syntax.Operation operation) {
            return operation(operation.symbol(), bindAll(operation.operands()));
        } else if (syntax instanceof Syntax.Call call) {
            return call(call);
        } else if (syntax instanceof Syntax.Cast cast) {
            return coercions.cast(bind(cast.operand()), Types.resolve(cast.type(), binding));
        } else if (syntax instanceof Syntax.Logic logic) {
            return new Expr.Logic(
                    logic.and(),
                    logic.terms().stream()
                            .map(term -> truth(term, logic.and() ? "AND" : "OR"))
                            .toList());
        } else if (syntax instanceof Syntax.Not not) {
            return new Expr.Not(truth(not.operand(), "NOT"));
        } else if (syntax instanceof Syntax.IsNull isNull) {
            return new Expr.IsNull(coercions.known(bind(isNull.operand())));
        } else if (syntax instanceof Syntax.In in) {
            return in(bind(in.operand()), bindAll(in.options()));
        } else if (syntax instanceof Syntax.Quantified quantified) {
            return quantified(quantified);
        } else if (syntax instanceof Syntax.Case choice) {
            return choice(choice.parts());
        }
        throw misplaced(syntax);
    }

    /** Applies an operator to bound operands. */
    public Expr operation(String symbol, List<Expr> operands) {
        Comparison comparison = Comparison.ofSymbol(symbol);
        if (comparison != null) {
            SqlType type = comparedAs(symbol, operands.get(0).type(), operands.get(1).type());
            return new Expr.Compare(
                    comparison,
                    coercions.toKind(operands.get(0), type),
                    coercions.toKind(operands.get(1), type));
        }
        List<TypeKind> kinds = operands.stream().map(operand -> operand.type().kind()).toList();
        if (symbol.equals("||")
                && !kinds.contains(TypeKind.BYTEA)
                && kinds.stream().anyMatch(kind -> kind.isText() || kind == TypeKind.UNKNOWN)) {
            return overloads.call(
                    symbol,
                    operands.stream()
                            .map(operand -> coercions.toKind(operand, SqlType.TEXT))
                            .toList());
        }
        // PostgreSQL has an operator for each pair of number types; converting to one type is the
        // same.
        if (kinds.size() == 2 && kinds.get(0).isNumber() && kinds.get(1).isNumber()) {
            SqlType type = comparedAs(symbol, operands.get(0).type(), operands.get(1).type());
            return overloads.call(
                    symbol,
                    operands.stream().map(operand -> coercions.toKind(operand, type)).toList());
        }
        return overloads.call(symbol, operands);
    }

    private Expr truth(Syntax syntax, String clause) {
        return coercions.argument(bind(syntax), SqlType.BOOLEAN, clause);
    }

    private List<Expr> bindAll(List<Syntax> list) {
        return list.stream().map(this::bind).toList();
    }

    private static Expr number(String text) {
        BigDecimal value = (BigDecimal) ValueText.parse(SqlType.NUMERIC, text, ZoneOffset.UTC);
        boolean whole =
                text.indexOf('.') < 0
                        && (text.indexOf('x') >= 0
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
        if (AGGREGATES.contains(call.name())) {
            throw SqlState.GROUPING_ERROR.error(
                    "aggregate functions are not allowed in " + scope.clause());
        }
        if (call.distinct() || call.filter() != null) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "DISTINCT or FILTER specified, but "
                            + call.name()
                            + " is not an aggregate function");
        }
        List<Syntax> arguments = new ArrayList<>(call.arguments());
        if (SequenceFunctions.NAMES.contains(call.name()) && !arguments.isEmpty()) {
            arguments.set(
                    0,
                    new Syntax.NumberLiteral(Integer.toString(sequence(arguments.get(0)).oid())));
        }
        if (call.name().equals("coalesce") && !arguments.isEmpty()) {
            List<Expr> options = coercions.unify(bindAll(arguments), "COALESCE");
            return new Expr.Coalesce(options, options.get(0).type().unbounded());
        }
        return overloads.call(call.name(), bindAll(arguments));
    }

    private SequenceDef sequence(Syntax argument) {
        Syntax name = argument instanceof Syntax.Cast cast ? cast.operand() : argument;
        if (name instanceof Syntax.Untyped literal && literal.text() != null) {
            return binding.require(Parser.parseName(literal.text()), SequenceDef.class, "sequence");
        }
        throw SqlState.FEATURE_NOT_SUPPORTED.error("a sequence must be named by a literal");
    }

    private Expr in(Expr operand, List<Expr> options) {
        SqlType type = operand.type();
        for (Expr option : options) {
            type = Coercions.isUnknown(option) ? type : comparedAs("=", type, option.type());
        }
        SqlType common = comparedAs("=", type, type);
        return new Expr.In(
                coercions.toKind(operand, common),
                options.stream().map(option -> coercions.toKind(option, common)).toList());
    }

    private Expr quantified(Syntax.Quantified quantified) {
        Expr left = bind(quantified.left());
        List<Expr> elements = bindAll(elements(quantified.right()));
        if (quantified.symbol().equals("=") && !quantified.all()) {
            return in(left, elements);
        }
        return new Expr.Logic(
                quantified.all(),
                elements.stream()
                        .map(
                                element ->
                                        coercions.argument(
                                                operation(
                                                        quantified.symbol(),
                                                        List.of(left, element)),
                                                SqlType.BOOLEAN,
                                                "ANY"))
                        .toList());
    }

    /** The elements of an array that is spelled out, under any casts. */
    private List<Syntax> elements(Syntax array) {
        if (array instanceof Syntax.Cast cast && cast.type().array()) {
            TypeName element = new TypeName(cast.type().name(), cast.type().modifiers(), false);
            return elements(cast.operand()).stream()
                    .<Syntax>map(value -> new Syntax.Cast(value, element))
                    .toList();
        }
        if (array instanceof Syntax.ArrayOf list) {
            return list.elements();
        }
        throw misplaced(array);
    }

    private Expr choice(List<Syntax> parts) {
        IntPredicate isResult = index -> index % 2 == 1 || index == parts.size() - 1;
        List<Expr> results =
                coercions.unify(
                        IntStream.range(0, parts.size())
                                .filter(isResult)
                                .mapToObj(index -> bind(parts.get(index)))
                                .toList(),
                        "CASE");
        List<Expr> bound =
                IntStream.range(0, parts.size())
                        .mapToObj(
                                index ->
                                        isResult.test(index)
                                                ? results.get(index / 2)
                                                : truth(parts.get(index), "CASE/WHEN"))
                        .toList();
        return new Expr.Case(bound, results.get(0).type().unbounded());
    }

    private static SqlType comparedAs(String symbol, SqlType left, SqlType right) {
        SqlType type = Coercions.comparedAs(left, right);
        if (type == null) {
            throw Overloads.missing(
                    symbol.equals(Comparison.DISTINCT.symbol()) ? "=" : symbol,
                    List.of(left.unbounded(), right.unbounded()));
        }
        return type;
    }

    private SqlException misplaced(Syntax syntax) {
        if (syntax instanceof Syntax.Default || syntax instanceof Syntax.Star) {
            return SqlState.SYNTAX_ERROR.error(
                    (syntax instanceof Syntax.Star ? "*" : "DEFAULT")
                            + " is not allowed in this context");
        }
        String what =
                syntax instanceof Syntax.Subquery || syntax instanceof Syntax.Exists
                        ? "subquery"
                        : syntax instanceof Syntax.Row ? "row value" : "array";
        return SqlState.FEATURE_NOT_SUPPORTED.error("cannot use " + what + " in " + scope.clause());
    }
}
