package dev.holdfast.sql.types;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.BuiltInFunctions;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.expr.function.Implementation;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Well-typed expressions over every function of the registry, with values that sit at the edges of
 * their types.
 */
final class RandomExpressions {
    private static final Map<SqlType, List<String>> SAMPLES = new LinkedHashMap<>();

    static {
        sample(SqlType.BOOLEAN, "t;f");
        sample(SqlType.SMALLINT, "0;1;-1;7;32767;-32768");
        sample(SqlType.INTEGER, "0;1;-1;2;12;2147483647;-2147483648");
        sample(SqlType.BIGINT, "0;1;-1;5000000000;9223372036854775807;-9223372036854775808");
        sample(SqlType.NUMERIC, "0;1.0;-2.50;0.005;999999999999999999;1e25");
        sample(new SqlType(TypeKind.NUMERIC, 5, 2), "0;1;-2.5;0.05;999.99");
        sample(new SqlType(TypeKind.NUMERIC, 9, 0), "0;-1;999999999");
        sample(new SqlType(TypeKind.NUMERIC, 18, 6), "0;1;-0.000005;999999999999.999999");
        sample(SqlType.REAL, "0;-0;1.5;NaN;-Infinity;3e38");
        sample(SqlType.DOUBLE, "0;-0;1;-2.5;NaN;Infinity;1e308;1e-300");
        sample(SqlType.TEXT, ";a;a ;Ab%;é😀;12;day;(a|b)*;\\;UTC;YYYY-MM;[];hex");
        sample(new SqlType(TypeKind.VARCHAR, 3, 0), ";a;a ;éé1");
        sample(new SqlType(TypeKind.CHAR, 3, 0), ";a;é 1");
        sample(SqlType.BYTEA, ";a;\\x00ff");
        sample(SqlType.DATE, "2020-02-29;1969-12-31;0001-01-01 BC;5874897-12-31;infinity");
        sample(SqlType.TIME, "00:00;12:34:56.789;24:00");
        sample(SqlType.TIMESTAMP, "2020-02-29 12:00;1969-12-31 23:59:59.5;294246-12-31;-infinity");
        sample(SqlType.TIMESTAMPTZ, "2020-03-29 01:00+00;1900-01-01;infinity");
        sample(SqlType.INTERVAL, "0;1 mon;30 days;-1 day 1 hour;178000000 years;2500000000 hours");
        sample(
                SqlType.UUID,
                "00000000-0000-0000-0000-000000000000;ffffffff-0000-4000-8000-000000000001");
        sample(SqlType.JSON, " 1;{\"a\": [1,  null]};[]");
        sample(SqlType.JSONB, "1.0;null;\"a\";{\"a\":{\"12\":true}};[1,\"a\"]");
        sample(SqlType.of(TypeKind.INT4RANGE), "empty;[0,2);[2,);(,)");
        sample(SqlType.of(TypeKind.NUMRANGE), "empty;[0,1.0];(1,2)");
        sample(SqlType.of(TypeKind.DATERANGE), "empty;[2020-01-01,infinity]");
        sample(SqlType.arrayOf(SqlType.INTEGER), "{};{1,NULL};{2,1,0}");
        sample(SqlType.arrayOf(SqlType.TEXT), "{};{a,12};{NULL}");
    }

    /** The input has one column of each, and the statement one parameter of each. */
    static final List<SqlType> TYPES = List.copyOf(SAMPLES.keySet());

    /**
     * Two are left out whose last argument only the binder gives: a field's position, and a
     * session's zone.
     */
    private static final List<SqlFunction> FUNCTIONS =
            BuiltInFunctions.REGISTRY.names().stream()
                    .flatMap(name -> BuiltInFunctions.REGISTRY.named(name).stream())
                    .filter(
                            function ->
                                    function.volatility() != SqlFunction.Volatility.VOLATILE
                                            && !function.name().matches("FIELD OF|ZONE IN SESSION")
                                            && Implementation.of(function)
                                                    .method()
                                                    .getDeclaringClass()
                                                    .getSimpleName()
                                                    .matches(
                                                            "(?!Catalog|Relation|Setting|Session).*"))
                    .sorted(Comparator.comparing(SqlFunction::signature))
                    .toList();

    private final Random random;

    RandomExpressions(Random random) {
        this.random = random;
    }

    @Nullable Object value(SqlType type) {
        List<String> texts = SAMPLES.getOrDefault(type, List.of());
        return texts.isEmpty() || random.nextInt(6) == 0
                ? null
                : Casts.convert(pick(texts), SqlType.UNKNOWN, type, true, ZoneOffset.UTC);
    }

    /**
     * Truth values and numbers come most often, since the compiler has most code of its own for
     * them.
     */
    SqlType anyType() {
        return random.nextBoolean() ? TYPES.get(random.nextInt(8)) : pick(TYPES);
    }

    /** An expression of the kind of {@code wanted}, with any modifiers. */
    Expr expression(SqlType wanted, int depth) {
        SqlType type = wanted.unbounded();
        if (depth == 0) {
            return leaf(type);
        }
        int below = random.nextInt(3) == 0 ? 0 : depth - 1;
        if (type.equals(SqlType.BOOLEAN) && random.nextInt(3) > 0) {
            return condition(below);
        }
        if (type.equals(SqlType.NUMERIC) && random.nextBoolean()) {
            return arithmetic(below);
        }
        return switch (random.nextInt(8)) {
            case 0 ->
                    new Expr.Case(
                            List.of(
                                    expression(SqlType.BOOLEAN, below),
                                    expression(type, below),
                                    expression(type, below)),
                            type);
            case 1 -> new Expr.Coalesce(several(type, below), type);
            case 2, 3 -> cast(type, below);
            default -> call(type, below);
        };
    }

    private Expr condition(int depth) {
        SqlType candidate = anyType();
        SqlType type = candidate.isComparable() ? candidate : SqlType.INTEGER;
        return switch (random.nextInt(8)) {
            case 0, 1 -> new Expr.Logic(random.nextBoolean(), several(SqlType.BOOLEAN, depth));
            case 2 -> new Expr.Not(expression(SqlType.BOOLEAN, depth));
            case 3 -> new Expr.IsNull(expression(candidate, depth));
            case 4 -> new Expr.In(expression(type, depth), several(type, depth));
            case 5 -> {
                Expr value = expression(type, depth);
                Expr shared = new Expr.Shared(0, value.type());
                yield new Expr.Let(
                        List.of(value),
                        new Expr.Logic(
                                true, List.of(compare(shared, depth), compare(shared, depth))));
            }
            default -> compare(expression(type, depth), depth);
        };
    }

    /** The compiler computes these on longs, and must notice when one overflows. */
    private Expr arithmetic(int depth) {
        String name = pick(List.of("+", "-", "*"));
        SqlFunction operator =
                FUNCTIONS.stream()
                        .filter(
                                function ->
                                        function.name().equals(name)
                                                && function.parameters()
                                                        .equals(
                                                                List.of(
                                                                        SqlType.NUMERIC,
                                                                        SqlType.NUMERIC)))
                        .findFirst()
                        .orElseThrow();
        Expr whole = new Expr.Cast(leaf(TYPES.get(1 + random.nextInt(3))), SqlType.NUMERIC, false);
        return new Expr.Call(
                operator,
                List.of(
                        expression(SqlType.NUMERIC, depth),
                        random.nextBoolean() ? whole : expression(SqlType.NUMERIC, depth)),
                SqlType.NUMERIC);
    }

    private Expr compare(Expr left, int depth) {
        return new Expr.Compare(
                pick(List.of(Comparison.values())), left, expression(left.type(), depth));
    }

    private Expr cast(SqlType type, int depth) {
        SqlType from = anyType();
        return Casts.allows(from, type, Casts.Place.EXPLICIT)
                ? new Expr.Cast(
                        expression(from, depth),
                        random.nextBoolean() ? type : variant(type),
                        random.nextBoolean())
                : call(type, depth);
    }

    private Expr call(SqlType type, int depth) {
        SqlType any = type.isArray() ? type.element() : type.isComparable() ? type : SqlType.TEXT;
        boolean operator = random.nextBoolean();
        List<SqlFunction> fitting =
                FUNCTIONS.stream()
                        .filter(
                                function ->
                                        resolve(function.result(), any).equals(type)
                                                && (!operator || "+-*/%".contains(function.name())))
                        .toList();
        if (fitting.isEmpty()) {
            return depth == 0 ? leaf(type) : expression(type, depth);
        }
        SqlFunction function = pick(fitting);
        return new Expr.Call(
                function,
                function.parameters().stream()
                        .map(
                                parameter ->
                                        isSize(function, parameter)
                                                ? new Expr.Constant(
                                                        parameter, random.nextInt(9) - 3)
                                                : expression(resolve(parameter, any), depth))
                        .toList(),
                type);
    }

    /**
     * Whether the argument says how long the result is, so that an extreme one would only make the
     * test slow.
     */
    private static boolean isSize(SqlFunction function, SqlType parameter) {
        return parameter.equals(SqlType.INTEGER)
                && function.name().matches("round|trunc|repeat|lpad|rpad");
    }

    private Expr leaf(SqlType kind) {
        SqlType type = variant(kind);
        int position = TYPES.indexOf(type);
        int choice = position < 0 ? 0 : random.nextInt(5);
        return choice == 0
                ? new Expr.Constant(type, value(type))
                : choice == 1
                        ? new Expr.Parameter(position, type)
                        : new Expr.Column(position, type);
    }

    private SqlType variant(SqlType type) {
        List<SqlType> variants = TYPES.stream().filter(type::isSameKindAs).toList();
        return variants.isEmpty() ? type : pick(variants);
    }

    private List<Expr> several(SqlType type, int depth) {
        return Stream.generate(() -> expression(type, depth)).limit(2 + random.nextInt(2)).toList();
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static SqlType resolve(SqlType declared, SqlType any) {
        return declared.isArray()
                ? SqlType.arrayOf(resolve(declared.element(), any))
                : declared.equals(SqlType.UNKNOWN) ? any : declared;
    }

    private static void sample(SqlType type, String texts) {
        SAMPLES.put(type, List.of(texts.split(";", -1)));
    }
}
