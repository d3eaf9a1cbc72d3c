package dev.holdfast.catalog.text;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/** Writes a bound expression as SQL. */
public final class ExprText {
    /** Whom the text is for. */
    public enum Style {
        /** Means the same when it is read again, here or by PostgreSQL, whose manner it follows. */
        EXACT,
        /** For people: no implicit casts, no types on literals and few parentheses. */
        PLAIN
    }

    /** From the loosest to the tightest. */
    private enum Precedence {
        LOGIC,
        NOT,
        COMPARISON,
        OPERATOR,
        ATOM
    }

    private record Piece(String text, Precedence precedence) {}

    private static final Map<String, String> PATTERN_WORDS = Map.of("~~", "LIKE", "~~*", "ILIKE");
    private static final Map<SqlType, String> CLOCK_WORDS =
            Map.of(
                    SqlType.DATE,
                    "CURRENT_DATE",
                    SqlType.TIMESTAMPTZ,
                    "CURRENT_TIMESTAMP",
                    SqlType.TIMESTAMP,
                    "LOCALTIMESTAMP",
                    SqlType.TIME,
                    "LOCALTIME");

    private final Catalog catalog;
    private final IntFunction<String> columns;
    private final boolean exact;

    /** {@code columns} gives the text of the column at each position. */
    public ExprText(Catalog catalog, IntFunction<String> columns, Style style) {
        this.catalog = catalog;
        this.columns = columns;
        this.exact = style == Style.EXACT;
    }

    /** For the expressions in a table's own definition. */
    public static ExprText over(TableDef table, Catalog catalog, Style style) {
        return new ExprText(catalog, id -> Names.quote(table.column(id).name()), style);
    }

    public String of(Expr expr) {
        return piece(expr).text;
    }

    /** As {@link #of}, where the place gives the value its type, as for a default. */
    public String ofAssigned(Expr expr) {
        Expr value = expr instanceof Expr.Cast cast && !cast.explicit() ? cast.operand() : expr;
        return value instanceof Expr.Constant constant && Literals.isBareNumber(constant)
                ? Literals.plain(constant)
                : of(value);
    }

    /**
     * Whether it is the built-in {@code now()}. CURRENT_DATE and its siblings are casts of that.
     */
    public static boolean isNow(Expr expr) {
        return expr instanceof Expr.Call call
                && !RoutineReference.isCall(call)
                && call.function().name().equals("now");
    }

    private Piece piece(Expr expr) {
        if (expr instanceof Expr.Constant constant) {
            if (constant.type().equals(SqlType.REGCLASS)) {
                return atom(
                        RelationLabels.literal(constant.type(), constant.value(), catalog)
                                + (exact ? "::regclass" : ""));
            }
            return atom(exact ? Literals.exact(constant) : Literals.plain(constant));
        } else if (expr instanceof Expr.Column column) {
            return atom(columns.apply(column.position()));
        } else if (expr instanceof Expr.Parameter parameter) {
            return atom("$" + (parameter.number() + 1));
        } else if (expr instanceof Expr.Call call) {
            return call(call);
        } else if (expr instanceof Expr.Cast cast) {
            return cast(cast);
        } else if (expr instanceof Expr.Compare compare) {
            return comparison(compare.left(), compare.operator().symbol(), compare.right());
        } else if (expr instanceof Expr.In in) {
            return in(in, "IN");
        } else if (expr instanceof Expr.Logic logic) {
            return logic(logic);
        } else if (expr instanceof Expr.Not not) {
            return negation(not.operand());
        } else if (expr instanceof Expr.IsNull test) {
            return operation(
                    inside(test.operand(), Precedence.COMPARISON)
                            + (test.operand().type().isRecord()
                                    ? " IS NOT DISTINCT FROM NULL"
                                    : " IS NULL"),
                    Precedence.COMPARISON);
        } else if (expr instanceof Expr.Case choice) {
            return choice(choice.parts());
        } else if (expr instanceof Expr.Coalesce coalesce) {
            return atom("COALESCE(" + list(coalesce.options()) + ")");
        } else if (expr instanceof Expr.Let let) {
            String compact = CompactText.of(let, operand -> inside(operand, Precedence.COMPARISON));
            return compact == null
                    ? piece(let.inlined())
                    : operation(compact, Precedence.COMPARISON);
        } else if (expr instanceof Expr.Subquery) {
            return atom("(subquery)");
        }
        throw new IllegalArgumentException("cannot be written as SQL: " + expr);
    }

    private Piece call(Expr.Call call) {
        String name = call.function().name();
        List<Expr> arguments = call.arguments();
        if (RoutineReference.isCall(call)) {
            return routine(call);
        }
        Integer sequence = Dependency.sequenceOf(call);
        if (sequence != null) {
            String rest =
                    arguments.size() == 1
                            ? ""
                            : ", " + list(arguments.subList(1, arguments.size()));
            return atom(
                    name
                            + "("
                            + Literals.quote(catalog.get(sequence).qualifiedName().toSql())
                            + (exact ? "::regclass" : "")
                            + rest
                            + ")");
        } else if (name.equals("IS VALID INPUT")) {
            return atom("pg_input_is_valid(" + list(arguments.subList(0, 2)) + ")");
        } else if (name.equals("extract") && arguments.get(0) instanceof Expr.Constant field) {
            String unit = String.valueOf(field.value());
            return atom(
                    "EXTRACT("
                            + (unit.matches("[a-z]+") && !Names.isReserved(unit)
                                    ? unit
                                    : Literals.quote(unit))
                            + " FROM "
                            + of(arguments.get(1))
                            + ")");
        } else if ((name.equals("IS JSON") || name.equals("IS UNIQUE JSON"))
                && arguments.get(1) instanceof Expr.Constant shape) {
            return operation(
                    inside(arguments.get(0), Precedence.COMPARISON)
                            + " IS JSON "
                            + String.valueOf(shape.value()).toUpperCase(Locale.ROOT),
                    Precedence.COMPARISON);
        } else if (call.function().signature().equals("normalize(text,text)")
                && arguments.get(1) instanceof Expr.Constant form
                && String.valueOf(form.value()).matches("NFK?[CD]")) {
            return atom("NORMALIZE(" + of(arguments.get(0)) + ", " + form.value() + ")");
        } else if (call.function().signature().equals("setweight(tsvector,text)")) {
            return atom(
                    "setweight("
                            + of(arguments.get(0))
                            + ", "
                            + (arguments.get(1) instanceof Expr.Constant weight
                                    ? Literals.plain(weight)
                                    : "(" + of(arguments.get(1)) + ")")
                            + "::\"char\")");
        } else if (name.equals("overlaps") && arguments.size() == 4) {
            return operation(
                    "("
                            + list(arguments.subList(0, 2))
                            + ") OVERLAPS ("
                            + list(arguments.subList(2, 4))
                            + ")",
                    Precedence.COMPARISON);
        } else if (name.equals("JSON_ARRAY") || name.equals("JSON_OBJECT")) {
            return jsonConstructor(name, arguments);
        } else if (name.equals("ROW")) {
            String added = ", NULL".repeat(call.type().fields().size() - arguments.size());
            return atom(
                    "ROW("
                            + list(arguments)
                            + added
                            + ")"
                            + (call.type().userType() == null ? "" : "::" + call.type()));
        } else if (name.equals("FIELD OF")
                && arguments.get(1) instanceof Expr.Constant place
                && place.value() instanceof Integer position) {
            Expr row = arguments.get(0);
            return atom(
                    "(" + of(row) + ")." + Names.quote(row.type().fields().get(position).name()));
        } else if (name.equals("IS NULL") || name.equals("IS NOT NULL")) {
            return operation(
                    inside(arguments.get(0), Precedence.COMPARISON) + " " + name,
                    Precedence.COMPARISON);
        } else if (name.equals("ARRAY")) {
            return atom("ARRAY[" + list(arguments) + "]");
        } else if (name.startsWith("[")) {
            String array =
                    arguments.get(0) instanceof Expr.Column
                            ? of(arguments.get(0))
                            : "(" + of(arguments.get(0)) + ")";
            return atom(
                    arguments.stream()
                            .skip(1)
                            .map(this::of)
                            .collect(Collectors.joining(":", array + "[", "]")));
        } else if (name.endsWith(" ANY") || name.endsWith(" ALL")) {
            return operation(
                    inside(arguments.get(0), Precedence.COMPARISON)
                            + " "
                            + name
                            + " ("
                            + of(arguments.get(1))
                            + ")",
                    Precedence.COMPARISON);
        } else if (Character.isLetter(name.charAt(0)) || name.charAt(0) == '_') {
            return atom(name + "(" + list(arguments) + ")");
        } else if (arguments.size() == 1) {
            return operation(
                    name + " " + inside(arguments.get(0), Precedence.OPERATOR),
                    Precedence.OPERATOR);
        } else if (!exact && PATTERN_WORDS.containsKey(name)) {
            return comparison(arguments.get(0), PATTERN_WORDS.get(name), arguments.get(1));
        }
        return operation(
                operands(arguments.get(0), name, arguments.get(1), Precedence.OPERATOR),
                Precedence.OPERATOR);
    }

    /** The leading arguments say ABSENT ON NULL and, for an object, WITH UNIQUE KEYS. */
    private Piece jsonConstructor(String name, List<Expr> arguments) {
        boolean object = name.equals("JSON_OBJECT");
        int first = object ? 2 : 1;
        StringBuilder text = new StringBuilder(name).append('(');
        for (int i = first; i < arguments.size(); i++) {
            text.append(i == first ? "" : object && i % 2 == 1 ? " : " : ", ")
                    .append(of(arguments.get(i)));
        }
        if (arguments.size() > first) {
            text.append(arguments.get(0).equals(Expr.Constant.TRUE) ? " ABSENT" : " NULL")
                    .append(" ON NULL");
            text.append(
                    object && arguments.get(1).equals(Expr.Constant.TRUE)
                            ? " WITH UNIQUE KEYS"
                            : "");
        }
        return atom(text + ")");
    }

    private Piece routine(Expr.Call call) {
        RoutineDef routine = RoutineDef.calledBy(call, catalog);
        List<String> arguments = new ArrayList<>(call.arguments().stream().map(this::of).toList());
        if (routine.isVariadic()) {
            arguments.add("VARIADIC " + arguments.remove(arguments.size() - 1));
        }
        boolean hidden = !catalog.functions().named(routine.name()).isEmpty();
        QualifiedName name = routine.qualifiedName();
        return atom(
                (exact && hidden ? name.toFullSql() : name.toSql())
                        + "("
                        + String.join(", ", arguments)
                        + ")");
    }

    private Piece cast(Expr.Cast cast) {
        Expr operand = cast.operand();
        if (cast.explicit()
                && isNow(operand)
                && cast.type().domain() == null
                && CLOCK_WORDS.containsKey(cast.type().unbounded())) {
            int precision = cast.type().typmod();
            return atom(
                    CLOCK_WORDS.get(cast.type().unbounded())
                            + (precision < 0 ? "" : "(" + precision + ")"));
        }
        boolean widensInteger = operand.type().kind().isInteger() && cast.type().kind().isInteger();
        boolean anonymous = cast.type().isRecord() && cast.type().userType() == null;
        if (!cast.explicit() && (!exact || widensInteger || anonymous)) {
            return piece(operand);
        }
        return atom(
                (exact ? "(" + of(operand) + ")" : inside(operand, Precedence.OPERATOR))
                        + "::"
                        + cast.type());
    }

    private Piece comparison(Expr left, String symbol, Expr right) {
        return operation(
                operands(left, symbol, right, Precedence.COMPARISON), Precedence.COMPARISON);
    }

    private String operands(Expr left, String symbol, Expr right, Precedence precedence) {
        return beside(left, right, precedence)
                + " "
                + symbol
                + " "
                + beside(right, left, precedence);
    }

    /** A small integer needs no type beside a value that has the same one. */
    private String beside(Expr operand, Expr other, Precedence precedence) {
        boolean typedByOther =
                other.type().equals(operand.type())
                        && !(other instanceof Expr.Constant)
                        && !(other instanceof Expr.Cast cast && !cast.explicit());
        return typedByOther
                        && operand instanceof Expr.Constant constant
                        && constant.type().equals(SqlType.BIGINT)
                        && Literals.isBareNumber(constant)
                ? Literals.plain(constant)
                : inside(operand, precedence);
    }

    private Piece in(Expr.In in, String word) {
        String options =
                in.options().stream()
                        .map(option -> beside(option, in.operand(), Precedence.LOGIC))
                        .collect(Collectors.joining(", "));
        return operation(
                inside(in.operand(), Precedence.COMPARISON) + " " + word + " (" + options + ")",
                Precedence.COMPARISON);
    }

    private Piece logic(Expr.Logic logic) {
        if (logic.terms().size() < 2) {
            return piece(
                    logic.terms().isEmpty()
                            ? new Expr.Constant(SqlType.BOOLEAN, logic.and())
                            : logic.terms().get(0));
        }
        return operation(
                logic.terms().stream()
                        .map(term -> inside(term, Precedence.LOGIC))
                        .collect(Collectors.joining(logic.and() ? " AND " : " OR ")),
                Precedence.LOGIC);
    }

    private Piece negation(Expr operand) {
        if (operand instanceof Expr.IsNull test && !test.operand().type().isRecord()) {
            return operation(
                    inside(test.operand(), Precedence.COMPARISON) + " IS NOT NULL",
                    Precedence.COMPARISON);
        } else if (operand instanceof Expr.In in) {
            return in(in, "NOT IN");
        } else if (operand instanceof Expr.Call call
                && call.function().name().matches("~~?\\*?")
                && call.arguments().size() == 2) {
            String name = call.function().name();
            return comparison(
                    call.arguments().get(0),
                    !exact && PATTERN_WORDS.containsKey(name)
                            ? "NOT " + PATTERN_WORDS.get(name)
                            : "!" + name,
                    call.arguments().get(1));
        }
        return operation("NOT " + inside(operand, Precedence.COMPARISON), Precedence.NOT);
    }

    private Piece choice(List<Expr> parts) {
        StringBuilder text = new StringBuilder("CASE");
        for (int i = 0; i + 1 < parts.size(); i += 2) {
            text.append(" WHEN ")
                    .append(of(parts.get(i)))
                    .append(" THEN ")
                    .append(of(parts.get(i + 1)));
        }
        return atom(text + " ELSE " + of(parts.get(parts.size() - 1)) + " END");
    }

    private String list(List<Expr> values) {
        return values.stream().map(this::of).collect(Collectors.joining(", "));
    }

    /** The text of an operand, in parentheses unless it binds tighter than its operator. */
    private String inside(Expr operand, Precedence operator) {
        Piece piece = piece(operand);
        return piece.precedence.compareTo(operator) > 0 ? piece.text : "(" + piece.text + ")";
    }

    private Piece operation(String text, Precedence precedence) {
        return exact ? atom("(" + text + ")") : new Piece(text, precedence);
    }

    private static Piece atom(String text) {
        return new Piece(text, Precedence.ATOM);
    }
}
