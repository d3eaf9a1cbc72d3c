package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.text.Literals;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.function.RowFunctions;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Binds a table's stored expressions again after the types of its columns have changed. Implicit
 * casts are dropped and each operator and function is chosen anew, as PostgreSQL does.
 */
public final class Rebinder {
    private final TableDef table;
    private final Coercions coercions;
    private final Overloads overloads;
    private final Operators operators;
    private final ArrayBinder arrays;
    private final CallBinder calls;

    /** The values of the Let whose body is being bound. */
    private List<Expr> shared = List.of();

    /** {@code table} has the new types. */
    public Rebinder(BindContext binding, TableDef table) {
        this.table = table;
        this.coercions = new Coercions(binding);
        this.overloads = new Overloads(binding.catalog().functions(), coercions);
        this.operators = new Operators(coercions, overloads);
        this.arrays = new ArrayBinder(coercions, overloads);
        this.calls = new CallBinder(binding, coercions, overloads);
    }

    public Expr value(Expr stored) {
        return bind(stored.rewrite(Rebinder::asWritten));
    }

    public Expr condition(Expr stored) {
        return coercions.argument(value(stored), SqlType.BOOLEAN, "check constraints");
    }

    /** Takes away what the binder added. */
    private static Expr asWritten(Expr node) {

        return node instanceof Expr.Cast cast && !cast.explicit() ? cast.operand() : node;
    }

    private Expr bind(Expr old) {
        if (old instanceof Expr.Column column) {
            return table.column(column.position()).reference();
        } else if (old instanceof Expr.Let let) {
            return let(let);
        } else if (old instanceof Expr.Shared use) {
            return new Expr.Shared(use.index(), shared.get(use.index()).type());
        } else if (old instanceof Expr.Cast cast
                && cast.type().isArray()
                && cast.operand() instanceof Expr.Call call
                && call.function().name().equals(ArrayBinder.CONSTRUCTOR)) {
            return arrays.construct(operands(call), cast.type());
        }
        List<Expr> operands = operands(old);
        if (old instanceof Expr.Cast cast) {
            return coercions.cast(operands.get(0), cast.type());
        } else if (RowFunctions.isConstructor(old)) {
            Expr row = RowBinder.construct(operands);
            while (row.children().size() < old.type().fields().size()) {
                operands.add(new Expr.Constant(SqlType.UNKNOWN, null));
                row = RowBinder.construct(operands);
            }
            return old.type().userType() == null ? row : coercions.toKind(row, old.type());
        } else if (RowFunctions.isField(old)) {
            return new RowBinder(coercions.binding())
                    .field(operands.get(0), RowFunctions.fieldName(old));
        } else if (old instanceof Expr.Call call && RoutineReference.isCall(call)) {
            BindContext binding = coercions.binding();
            return new RoutineBinder(binding)
                    .again(RoutineDef.calledBy(call, binding.catalog()), operands);
        } else if (old instanceof Expr.Call call) {
            return call(call.function().name(), operands);
        } else if (old instanceof Expr.Compare compare) {
            return operators.compare(compare.operator(), operands.get(0), operands.get(1));
        } else if (old instanceof Expr.In) {
            return operators.in(operands.get(0), operands.subList(1, operands.size()));
        } else if (old instanceof Expr.Coalesce) {
            return calls.bind("coalesce", operands);
        } else if (old instanceof Expr.Case) {
            return operators.choice(
                    operands, when -> coercions.argument(when, SqlType.BOOLEAN, "CASE/WHEN"));
        } else if (old instanceof Expr.Logic || old instanceof Expr.Not) {
            String word = old instanceof Expr.Logic logic ? (logic.and() ? "AND" : "OR") : "NOT";
            operands.replaceAll(term -> coercions.argument(term, SqlType.BOOLEAN, word));
        }
        return old.with(List.copyOf(operands));
    }

    private Expr let(Expr.Let old) {
        List<Expr> outer = shared;
        List<Expr> values = old.values().stream().map(this::bind).toList();
        shared = values;
        Expr body = bind(old.body());
        shared = outer;
        return new Expr.Let(values, body);
    }

    private Expr call(String name, List<Expr> arguments) {
        if (name.equals(ArrayBinder.CONSTRUCTOR)) {
            return arrays.construct(arguments);
        } else if (name.startsWith("[")) {
            return arrays.subscript(arguments.get(0), arguments.subList(1, arguments.size()));
        } else if (name.endsWith(" ANY") || name.endsWith(" ALL")) {
            String symbol = name.substring(0, name.lastIndexOf(' '));
            return operators.quantified(
                    symbol, name.endsWith("ALL"), arguments.get(0), arguments.get(1));
        } else if (name.equals("overlaps")
                && arguments.size() == 4
                && arguments.stream()
                        .noneMatch(each -> each.contains(Expr.Shared.class::isInstance))) {
            return operators.overlaps(arguments);
        } else if (name.equals("IS VALID INPUT")) {
            return calls.bind("pg_input_is_valid", arguments.subList(0, 2));
        } else if (name.equals("extract") && arguments.get(0) instanceof Expr.Constant field) {
            arguments.set(0, new Expr.Constant(SqlType.UNKNOWN, field.value()));
        } else if (name.equals("IS JSON") || name.equals("IS UNIQUE JSON")) {
            arguments.set(0, coercions.cast(arguments.get(0), SqlType.TEXT));
        } else if (Dependency.SEQUENCE_FUNCTIONS.contains(name)) {
            // The sequence is an OID by now, not a name to look up.
            return overloads.call(name, arguments);
        }
        return Overloads.isOperator(name)
                ? operators.apply(name, arguments)
                : calls.bind(name, arguments);
    }

    private List<Expr> operands(Expr old) {
        List<Expr> children = old.children();
        boolean operator =
                old instanceof Expr.Compare
                        || old instanceof Expr.In
                        || (old instanceof Expr.Call call
                                && Overloads.isOperator(call.function().name()));
        List<Expr> operands = new ArrayList<>();
        for (Expr child : children) {
            Expr other = children.get(operands.isEmpty() ? children.size() - 1 : 0);
            // An integer that became a bigint only to match the other operand is an integer again.
            boolean widened =
                    operator
                            && child.type().equals(SqlType.BIGINT)
                            && other.type().equals(SqlType.BIGINT)
                            && !(other instanceof Expr.Constant);
            Expr literal = integerLiteral(child);
            operands.add(
                    literal == null
                            ? bind(child)
                            : widened ? literal : coercions.cast(literal, child.type()));
        }
        return operands;
    }

    /** The integer that a constant of another number type was converted from, or null. */
    private static @Nullable Expr integerLiteral(Expr expr) {
        if (expr instanceof Expr.Constant constant && constant.type().kind().isNumber()) {
            String digits = Literals.plain(constant.type(), constant.value());
            return digits.matches("\\d{1,9}")
                    ? new Expr.Constant(SqlType.INTEGER, Integer.valueOf(digits))
                    : null;
        }
        return null;
    }
}
