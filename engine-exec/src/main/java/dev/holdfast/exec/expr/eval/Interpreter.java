package dev.holdfast.exec.expr.eval;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.HeapLimit;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.core.type.ValueSet;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.expr.function.EvalContext;
import dev.holdfast.exec.expr.function.Implementation;
import dev.holdfast.exec.expr.function.LongArguments;
import dev.holdfast.exec.expr.function.QuantifiedFunctions;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Evaluates an expression for one row, on boxed values. It is the compiler's oracle. */
public final class Interpreter {
    private static final Batch NO_COLUMNS = new Batch(0);
    private static final int NODE_COST = 32;

    private final EvalContext context;
    private final Batch input;
    private final @Nullable InLists lists;
    private @Nullable IdentityHashMap<Expr.In, Optional<ValueSet>> sets;
    private List<@Nullable Object> shared = List.of();
    private int row;
    private int steps;

    /** What VALUE stands for, in the rule of a domain. */
    private @Nullable Object domainValue;

    public Interpreter(EvalContext context, Batch input) {
        this(context, input, null);
    }

    /** {@code lists} keeps long IN lists for later interpreters of the same expression. */
    Interpreter(EvalContext context, Batch input, @Nullable InLists lists) {
        this.lists = lists;
        this.context = context;
        this.input = input;
    }

    /** The value of an expression that reads no column. */
    public static @Nullable Object valueOf(Expr expr, EvalContext context) {
        return expr instanceof Expr.Constant constant
                ? constant.value()
                : expr instanceof Expr.Parameter parameter
                        ? context.parameter(parameter.number())
                        : new Interpreter(context, NO_COLUMNS).evaluate(expr, 0);
    }

    public @Nullable Object evaluate(Expr expr, int atRow) {
        row = atRow;
        return value(expr);
    }

    /** The value of an expression that reads no column, but these {@link Expr.Shared} values. */
    public @Nullable Object evaluate(Expr expr, List<@Nullable Object> values) {
        shared = values;
        return value(expr);
    }

    private @Nullable Object value(Expr expr) {
        steps = Cancellation.checkAfter(steps + NODE_COST);
        if (expr instanceof Expr.Constant constant) {
            return constant.value();
        } else if (expr instanceof Expr.Column column) {
            return input.width() == 0 ? domainValue : input.column(column.position()).get(row);
        } else if (expr instanceof Expr.Parameter parameter) {
            return context.parameter(parameter.number());
        } else if (expr instanceof Expr.Call call) {
            return call(call);
        } else if (expr instanceof Expr.Cast cast) {
            return cast(cast);
        } else if (expr instanceof Expr.Compare compare) {
            return compare(compare);
        } else if (expr instanceof Expr.In in) {
            return in(in);
        } else if (expr instanceof Expr.Logic logic) {
            return logic(logic);
        } else if (expr instanceof Expr.Not not) {
            return value(not.operand()) instanceof Boolean operand
                    ? Boolean.valueOf(!operand)
                    : null;
        } else if (expr instanceof Expr.IsNull isNull) {
            return value(isNull.operand()) == null;
        } else if (expr instanceof Expr.Case choice) {
            return choose(choice.parts());
        } else if (expr instanceof Expr.Let let) {
            return let(let);
        } else if (expr instanceof Expr.Shared reference) {
            return shared.get(reference.index());
        } else if (expr instanceof Expr.Subquery subquery) {
            return context.subquery(
                    subquery.body(), subquery.arguments().stream().map(this::value).toList());
        }
        return coalesce(((Expr.Coalesce) expr).options());
    }

    private @Nullable Object cast(Expr.Cast cast) {
        SqlType type = cast.type();
        Object operand = value(cast.operand());
        LongArguments.check(operand);
        Object result =
                operand == null || Casts.givesNull(operand, cast.operand().type(), type)
                        ? null
                        : Casts.convert(
                                operand,
                                cast.operand().type(),
                                type,
                                cast.explicit(),
                                context.zone());
        if (type.hasDomain()) {
            checkDomain(type, result);
        }
        return result;
    }

    private void checkDomain(SqlType type, @Nullable Object value) {
        List<?> elements =
                value instanceof List<?> array && type.element().hasDomain() ? array : List.of();
        for (int i = 0; i < elements.size(); i++) {
            HeapLimit.built(i);
            try {
                checkDomain(type.element(), elements.get(i));
            } catch (SqlException e) {
                throw ArrayValues.blame(e, i);
            }
        }
        for (int i = 0; value instanceof RowValue fields && i < type.fields().size(); i++) {
            if (type.fieldType(i).hasDomain()) {
                checkDomain(type.fieldType(i), fields.get(i));
            }
        }
        Interpreter domainRules = new Interpreter(context, NO_COLUMNS);
        domainRules.domainValue = value;
        for (DomainDef.Check check : DomainDef.checksOf(type, context.catalog())) {
            if (domainRules.value(check.condition()) instanceof Boolean holds && !holds) {
                throw check.violation(type);
            }
        }
    }

    private @Nullable Object call(Expr.Call call) {
        if (QuantifiedFunctions.hasFixedArray(call)) {
            return QuantifiedFunctions.overFixedArray(
                    context, call, value(call.arguments().get(0)));
        }
        @Nullable Object[] arguments = new Object[call.arguments().size()];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = value(call.arguments().get(i));
            LongArguments.check(arguments[i]);
        }
        return Implementation.of(call.function()).call(context, call, arguments);
    }

    private @Nullable Boolean compare(Expr.Compare compare) {
        Object left = value(compare.left());
        Object right = value(compare.right());
        LongArguments.check(left);
        if (left == null || right == null) {
            return compare.operator() == Comparison.DISTINCT
                    ? Boolean.valueOf(left != null || right != null)
                    : null;
        }
        return compare.operator().holds(ValueOrder.compare(compare.left().type(), left, right));
    }

    private @Nullable Object let(Expr.Let let) {
        List<@Nullable Object> values = new ArrayList<>(let.values().size());
        for (Expr each : let.values()) {
            values.add(value(each));
        }
        List<@Nullable Object> outer = shared;
        shared = values;
        Object result = value(let.body());
        shared = outer;
        return result;
    }

    private Optional<ValueSet> setOf(Expr.In in) {
        if (sets == null) {
            sets = new IdentityHashMap<>();
        }
        return sets.computeIfAbsent(
                in, key -> (lists == null ? new InLists() : lists).of(in, context));
    }

    private @Nullable Boolean in(Expr.In in) {
        Object operand = value(in.operand());
        ValueSet set = InLists.isLong(in) ? setOf(in).orElse(null) : null;
        if (set != null) {
            boolean found = operand != null && set.contains(operand);
            return (!found && (operand == null || set.hasNull())) ? null : Boolean.valueOf(found);
        }
        boolean unknown = false;
        for (Expr option : in.options()) {
            Object candidate = value(option);
            if (operand == null || candidate == null) {
                unknown = true;
            } else if (ValueOrder.compare(in.operand().type(), operand, candidate) == 0) {
                return true;
            }
        }
        return unknown ? null : Boolean.FALSE;
    }

    private @Nullable Boolean logic(Expr.Logic logic) {
        boolean unknown = false;
        for (Expr term : logic.terms()) {
            if (!(value(term) instanceof Boolean truth)) {
                unknown = true;
            } else if (truth != logic.and()) {
                return truth;
            }
        }
        return unknown ? null : Boolean.valueOf(logic.and());
    }

    private @Nullable Object choose(List<Expr> parts) {
        for (int i = 0; i + 1 < parts.size(); i += 2) {
            if (value(parts.get(i)) instanceof Boolean truth && truth) {
                return value(parts.get(i + 1));
            }
        }
        return value(parts.get(parts.size() - 1));
    }

    private @Nullable Object coalesce(List<Expr> options) {
        for (Expr option : options) {
            Object candidate = value(option);
            if (candidate != null) {
                return candidate;
            }
        }
        return null;
    }
}
