package dev.holdfast.sql.query;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes random tables, and queries whose rows do not depend on the plan that computes them. */
final class RandomQueries {
    /**
     * Every table and derived table has these columns: two integers, a bigint, a numeric and a
     * text.
     */
    private static final List<String> NUMBERS = List.of("id", "k", "v", "n");

    private static final List<String> TABLES = List.of("few", "some_", "many", "none_");

    private final Random random;
    private int aliases;

    RandomQueries(long seed) {
        this.random = new Random(seed);
    }

    /** Sizes far enough apart that the planner chooses both look-ups and hashing. */
    List<String> schema() {
        List<String> statements =
                new ArrayList<>(
                        List.of(
                                "CREATE TABLE few (id int PRIMARY KEY, k int, v bigint, n numeric(6,2), s text)",
                                "CREATE TABLE some_ (id int PRIMARY KEY, k int REFERENCES few, v bigint, n numeric, s varchar(5))",
                                "CREATE TABLE many (id int PRIMARY KEY, k int REFERENCES some_, v bigint, n numeric(5,1), s text, UNIQUE NULLS NOT DISTINCT (id, v))",
                                "CREATE TABLE none_ (id int, k int, v bigint, n numeric(6,2), s text)"));
        statements.add(rows("few", 4, 6));
        statements.add(rows("some_", 11, 4));
        statements.add(rows("many", 48, 11));
        return statements;
    }

    String query() {
        aliases = 0;
        return query(List.of(), 2);
    }

    private String rows(String table, int count, int parents) {
        return IntStream.range(0, count)
                .mapToObj(
                        id ->
                                "("
                                        + id
                                        + ", "
                                        + orNull(random.nextInt(parents) + "")
                                        + ", "
                                        + orNull(random.nextInt(8) + "")
                                        + ", "
                                        + orNull(random.nextInt(5) + pick("", ".5"))
                                        + ", "
                                        + orNull(text())
                                        + ")")
                .collect(Collectors.joining(", ", "INSERT INTO " + table + " VALUES ", ""));
    }

    /** Gives the five columns of a table. {@code outer} has the aliases that it may refer to. */
    private String query(List<String> outer, int depth) {
        String rows =
                switch (random.nextInt(depth > 0 ? 10 : 7)) {
                    case 0, 1 -> grouped(outer, depth);
                    case 7, 8 ->
                            "("
                                    + query(outer, depth - 1)
                                    + ") "
                                    + pick("UNION", "INTERSECT", "EXCEPT")
                                    + pick(" ", " ALL ")
                                    + "("
                                    + query(outer, depth - 1)
                                    + ")";
                    case 9 -> {
                        String name = "w" + aliases++;
                        yield "WITH "
                                + name
                                + " AS ("
                                + query(List.of(), depth - 1)
                                + ") SELECT l.* FROM "
                                + name
                                + " l "
                                + pick("", "LEFT JOIN " + name + " r USING (k, v, s)");
                    }
                    default -> plain(outer, depth);
                };
        return random.nextInt(5) > 0
                ? rows
                : "SELECT * FROM ("
                        + rows
                        + ") o ORDER BY "
                        + pick("s DESC, ", "n NULLS FIRST, ", "k DESC NULLS LAST, ")
                        + "1, 2, 3, 4, 5 LIMIT "
                        + random.nextInt(9)
                        + " OFFSET "
                        + random.nextInt(3);
    }

    private String plain(List<String> outer, int depth) {
        List<String> own = new ArrayList<>();
        String from = from(own, outer, depth);
        List<String> all = concat(own, outer);
        return "SELECT "
                + pick("", "", "DISTINCT ")
                + pick(own)
                + ".id, "
                + pick(all)
                + ".k, "
                + (depth > 0 && random.nextInt(4) == 0 ? scalar(all, depth - 1) : pick(own) + ".v")
                + " AS v, "
                + pick(own)
                + ".n, "
                + pick(own)
                + ".s FROM "
                + from
                + where(all, depth);
    }

    private String grouped(List<String> outer, int depth) {
        List<String> own = new ArrayList<>();
        String from = from(own, outer, depth);
        String key = pick(own) + ".k";
        boolean keyed = random.nextInt(4) > 0;
        return "SELECT count("
                + pick("*", "DISTINCT " + number(own))
                + ")::int AS id, "
                + (keyed ? key : "max(" + key + ")")
                + " AS k, sum("
                + pick("", "DISTINCT ")
                + pick(own)
                + ".id) FILTER (WHERE "
                + comparison(own)
                + ") AS v, "
                + pick("sum", "min", "max")
                + "("
                + pick(own)
                + ".n) AS n, "
                + pick("min", "max")
                + "("
                + pick(own)
                + ".s) AS s FROM "
                + from
                + where(concat(own, outer), depth)
                + (keyed ? " GROUP BY " + key : "")
                + pick("", "", " HAVING count(*) > 1");
    }

    private String from(List<String> own, List<String> outer, int depth) {
        StringBuilder from = new StringBuilder(source(own, outer, depth));
        for (int joins = random.nextInt(depth + 2); joins > 0; joins--) {
            List<String> before = List.copyOf(own);
            String kind = pick("", "", "LEFT ", "LEFT ", "RIGHT ", "FULL ");
            boolean lateral =
                    depth > 0 && random.nextInt(6) == 0 && (kind.isEmpty() || kind.equals("LEFT "));
            String right =
                    lateral
                            ? "LATERAL (" + query(concat(before, outer), 0) + ") " + alias(own)
                            : source(own, outer, depth);
            String on = number(before) + " = " + number(own.subList(before.size(), own.size()));
            from.append(' ')
                    .append(kind)
                    .append("JOIN ")
                    .append(right)
                    .append(" ON ")
                    .append(on)
                    .append(random.nextInt(3) == 0 ? " AND " + condition(own, 0) : "");
        }
        return from.toString();
    }

    private String source(List<String> own, List<String> outer, int depth) {
        return (depth > 0 && random.nextInt(5) == 0
                        ? "(" + query(outer, depth - 1) + ")"
                        : TABLES.get(random.nextInt(10) / 3))
                + " "
                + alias(own);
    }

    private String where(List<String> scope, int depth) {
        return random.nextInt(4) == 0 ? "" : " WHERE " + condition(scope, depth);
    }

    private String condition(List<String> scope, int depth) {
        return switch (random.nextInt(depth > 0 ? 12 : 7)) {
            case 0 ->
                    "(" + condition(scope, depth) + pick(" AND ", " OR ") + comparison(scope) + ")";
            case 1 -> number(scope) + pick(" IS NULL", " IS NOT NULL");
            case 2 -> number(scope) + pick(" IN (1, 3, ", " NOT IN (1, ") + orNull("2") + ")";
            case 7, 8 -> pick("", "NOT ") + "EXISTS (" + subquery("1", scope, depth - 1) + ")";
            case 9 ->
                    number(scope)
                            + pick(" IN (", " NOT IN (", " > ALL (", " <= ANY (")
                            + subquery("@." + pick(NUMBERS), scope, depth - 1)
                            + ")";
            case 10 ->
                    "("
                            + number(scope)
                            + ", "
                            + pick(scope)
                            + ".s)"
                            + pick(" IN (", " NOT IN (")
                            + subquery("@.k, @.s", scope, depth - 1)
                            + ")";
            case 11 -> number(scope) + " = " + scalar(scope, depth - 1);
            default -> comparison(scope);
        };
    }

    private String scalar(List<String> scope, int depth) {
        return "(" + subquery(pick("count(@.k)", "max(@.v)"), scope, depth) + ")";
    }

    /** In {@code items}, {@code @} stands for one of the subquery's own tables. */
    private String subquery(String items, List<String> outer, int depth) {
        List<String> own = new ArrayList<>();
        boolean correlated = random.nextInt(3) > 0;
        String from = from(own, correlated ? outer : List.of(), depth);
        String link = correlated ? number(own) + pick(" = ", " = ", " < ") + number(outer) : "true";
        return "SELECT "
                + items.replace("@", pick(own))
                + " FROM "
                + from
                + " WHERE "
                + link
                + (random.nextBoolean()
                        ? ""
                        : " AND " + condition(correlated ? concat(own, outer) : own, depth));
    }

    private String comparison(List<String> scope) {
        String operator = pick(" = ", " <> ", " < ", " >= ", " IS DISTINCT FROM ");
        return random.nextInt(4) == 0
                ? pick(scope) + ".s" + operator + pick(text(), pick(scope) + ".s")
                : number(scope)
                        + operator
                        + pick(
                                random.nextInt(6) + "",
                                number(scope),
                                "coalesce(" + number(scope) + ", 1)");
    }

    private String alias(List<String> own) {
        own.add("t" + aliases++);
        return own.get(own.size() - 1);
    }

    private String number(List<String> scope) {
        return pick(scope) + "." + pick(NUMBERS);
    }

    private String text() {
        return pick("'a'", "'b'", "'ab'", "'é'");
    }

    private String orNull(String value) {
        return random.nextInt(5) == 0 ? "NULL" : value;
    }

    private String pick(String... options) {
        return pick(List.of(options));
    }

    private String pick(List<String> options) {
        return options.get(random.nextInt(options.size()));
    }

    private static List<String> concat(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
