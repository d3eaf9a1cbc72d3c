package dev.holdfast.sql.query;

import java.util.List;
import java.util.Random;
import java.util.StringJoiner;

/**
 * Random analytic queries over one table with NULLs and ties, whose results do not depend on the
 * order of ties.
 */
final class RandomAnalytics {
    private final Random random;

    RandomAnalytics(long seed) {
        this.random = new Random(seed);
    }

    List<String> schema() {
        StringJoiner rows = new StringJoiner(", ");
        for (int id = 0; id < 40; id++) {
            rows.add(
                    "(%d, %s, %s, %s, %s, %s, %s)"
                            .formatted(
                                    id * 17 % 41,
                                    orNull("" + random.nextInt(3)),
                                    orNull("" + (random.nextInt(12) - 4)),
                                    orNull(
                                            ""
                                                    + (random.nextInt(7) - 3)
                                                            * 2_000_000_000_000_000_001L),
                                    orNull(random.nextInt(9) + ".25"),
                                    orNull("'" + pick("A", "a", "b", "bb", "é") + "'"),
                                    orNull("" + (random.nextInt(9) - 4) / 2.0)));
        }
        return List.of(
                "CREATE TABLE t (id int, k smallint, v int, b bigint, n numeric(6,2), s text, f float8)",
                "INSERT INTO t VALUES " + rows);
    }

    String window() {
        return "SELECT id, " + call() + ", " + call() + " FROM t" + pick("", "", " WHERE v > 0");
    }

    String grouping() {
        String sets =
                pick(
                        "k, s, v > 2",
                        "ROLLUP (k, s, v > 2)",
                        "CUBE (k, (s, v > 2))",
                        "k, ROLLUP (s), CUBE (v > 2, k)",
                        "DISTINCT ROLLUP (k, s), ROLLUP (k, v > 2)",
                        "GROUPING SETS ((), k, (), ROLLUP (s, v > 2))");
        return "SELECT k, s, (v > 2)::text, GROUPING(s, k, v > 2), "
                + aggregate()
                + ", "
                + orderedSet()
                + filter()
                + ", "
                + statistic()
                + " FROM t"
                + pick("", "", " WHERE v > 0", " WHERE v > 100")
                + " GROUP BY "
                + sets
                + pick("", "", " HAVING k IS NULL", " HAVING GROUPING(s) = 1");
    }

    private String orderedSet() {
        String direction = pick("", " DESC") + pick("", " NULLS FIRST", " NULLS LAST") + ")";
        String fraction = pick("0", "0.25", "0.5", "1", "NULL::float8", "ARRAY[0.75, NULL, 0.125]");
        String rank = pick("rank", "dense_rank", "percent_rank", "cume_dist");
        return pick(
                        "mode() WITHIN GROUP (ORDER BY " + pick("s", "n", "v"),
                        "percentile_disc("
                                + fraction
                                + ") WITHIN GROUP (ORDER BY "
                                + pick("s", "n", "b"),
                        "percentile_cont("
                                + fraction
                                + ") WITHIN GROUP (ORDER BY "
                                + pick("f", "n", "v * interval '1 day'"),
                        rank
                                + "("
                                + pick("2", "3.25", "NULL")
                                + ") WITHIN GROUP (ORDER BY "
                                + pick("v", "n"),
                        rank + "(1, 'b') WITHIN GROUP (ORDER BY k, s")
                + direction;
    }

    /** Rounded, since a float's last digits depend on the order of the rows. */
    private String statistic() {
        String call =
                pick(
                        pick("stddev", "stddev_pop", "variance", "var_pop") + "(f)",
                        pick(
                                        "corr",
                                        "covar_pop",
                                        "covar_samp",
                                        "regr_avgx",
                                        "regr_avgy",
                                        "regr_intercept",
                                        "regr_r2",
                                        "regr_slope",
                                        "regr_sxx",
                                        "regr_sxy",
                                        "regr_syy")
                                + pick("(f, v)", "(n, k)"));
        return "round(" + call + "::numeric + 0.00000013, 6)";
    }

    private String call() {
        String unit = pick("ROWS", "RANGE", "GROUPS");
        boolean needsOneOrder = random.nextBoolean();
        String function =
                needsOneOrder
                        ? pick(
                                "row_number()",
                                "ntile(3)",
                                "array_agg(v)",
                                "string_agg(s, '-')" + filter(),
                                "any_value(id)",
                                pick(
                                                "lag(s)",
                                                "lead(n, 2)",
                                                "lag(v, k, -1)",
                                                "lead(v, v)",
                                                "first_value(s)",
                                                "last_value(v)",
                                                "nth_value(n, 3)")
                                        + pick("", " IGNORE NULLS"),
                                pick("first_value(n)", "last_value(s)", "nth_value(v, k + 1)")
                                        + pick("", " IGNORE NULLS"))
                        : pick(
                                pick("rank()", "dense_rank()", "percent_rank()", "cume_dist()"),
                                aggregate(),
                                aggregate(),
                                aggregate());
        String key =
                pick("v", "b", "n", "f", "n * 2", unit.equals("RANGE") ? "id" : "s")
                        + pick("", " DESC")
                        + pick("", " NULLS FIRST", " NULLS LAST");
        String order =
                !needsOneOrder && !unit.equals("ROWS")
                        ? key
                        : unit.equals("RANGE") ? pick("id", "id DESC") : key + ", id";
        return function
                + " OVER ("
                + pick("", "PARTITION BY k", "PARTITION BY s", "PARTITION BY v > 2, k")
                + " ORDER BY "
                + order
                + pick("", frame(unit), frame(unit), frame(unit))
                + ")";
    }

    private String aggregate() {
        return pick(
                        "count(*)",
                        "count(s)",
                        "sum(v)",
                        "sum(b)",
                        "sum(n)",
                        "sum(f)",
                        "avg(v)",
                        "avg(n + 1)",
                        "min(s)",
                        "max(n)",
                        "min(b)",
                        "max(f)",
                        "stddev(v)",
                        "var_pop(n)",
                        "variance(b)",
                        "bit_xor(v)",
                        "bit_and(b)",
                        "regr_count(v, f)")
                + filter();
    }

    private String filter() {
        return pick("", "", " FILTER (WHERE v < 4)");
    }

    private String frame(String unit) {
        int start = random.nextInt(4);
        int end = Math.max(1, start + random.nextInt(5 - start));
        return " "
                + unit
                + " BETWEEN "
                + bound(start)
                + " AND "
                + bound(end)
                + pick("", "", " EXCLUDE CURRENT ROW", " EXCLUDE GROUP", " EXCLUDE TIES");
    }

    private String bound(int kind) {
        int offset = random.nextInt(6);
        return List.of(
                        "UNBOUNDED PRECEDING",
                        offset + " PRECEDING",
                        "CURRENT ROW",
                        offset + " FOLLOWING",
                        "UNBOUNDED FOLLOWING")
                .get(kind);
    }

    private String orNull(String value) {
        return random.nextInt(6) == 0 ? "NULL" : value;
    }

    private String pick(String... options) {
        return options[random.nextInt(options.length)];
    }
}
