package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.SqlFunction;
import java.util.ArrayList;
import java.util.List;

/**
 * Declares the built-in aggregates and window functions. The query operators implement them by
 * name: an aggregate has its case in {@code Accumulators}.
 */
public final class BuiltInAggregates {
    /** How a function is called. */
    public enum Form implements SqlFunction.Body {
        AGGREGATE,
        /**
         * Only with WITHIN GROUP. Its parameters are the direct arguments, and then the values that
         * it orders.
         */
        ORDERED_SET,
        /** Only with OVER. */
        WINDOW;

        @Override
        public boolean isWindowFunction() {
            return this == WINDOW;
        }
    }

    private final List<SqlFunction> all = new ArrayList<>();

    private BuiltInAggregates() {}

    static List<SqlFunction> define() {
        BuiltInAggregates functions = new BuiltInAggregates();
        functions.general();
        functions.json();
        functions.statistical();
        functions.orderedSets();
        functions.windows();
        return functions.all;
    }

    private void general() {
        add(Form.AGGREGATE, "count", "() int8", "(any) int8");
        add(
                Form.AGGREGATE,
                "sum",
                "(int2) int8",
                "(int4) int8",
                "(int8) numeric",
                "(numeric) numeric",
                "(float4) float4",
                "(float8) float8",
                "(interval) interval");
        add(
                Form.AGGREGATE,
                "avg",
                "(int2) numeric",
                "(int4) numeric",
                "(int8) numeric",
                "(numeric) numeric",
                "(float4) float8",
                "(float8) float8",
                "(interval) interval");
        add(Form.AGGREGATE, "min max any_value", "(any) any", "(any[]) any[]");
        add(Form.AGGREGATE, "bool_and every bool_or", "(bool) bool");
        add(Form.AGGREGATE, "bit_and bit_or bit_xor", "(int2) int2", "(int4) int4", "(int8) int8");
        add(Form.AGGREGATE, "string_agg", "(text,text) text", "(bytea,bytea) bytea");
        add(Form.AGGREGATE, "array_agg", "(any) any[]", "(any[]) any[]");
    }

    private void json() {
        for (String json : List.of("json", "jsonb")) {
            for (String strict : List.of("", "_strict")) {
                addJson(json + "_agg" + strict + "(any) " + json);
                addJson(json + "_object_agg" + strict + "(any,any) " + json);
                addJson(json + "_object_agg_unique" + strict + "(any,any) " + json);
            }
        }
        // Behind the SQL/JSON syntax. The flags are ABSENT ON NULL and WITH UNIQUE KEYS.
        for (String value : List.of("any", "text", "jsonb")) {
            String result = value.equals("jsonb") ? "jsonb" : "json";
            addJson("JSON_ARRAYAGG(" + value + ",bool) " + result);
            addJson("JSON_OBJECTAGG(any," + value + ",bool,bool) " + result);
        }
    }

    /** They are stable, since they print times in the session's zone. */
    private void addJson(String declaration) {
        all.add(
                BuiltInFunctions.declare(
                        declaration, SqlFunction.Volatility.STABLE, Form.AGGREGATE));
    }

    private void statistical() {
        add(
                Form.AGGREGATE,
                "stddev stddev_pop stddev_samp variance var_pop var_samp",
                "(int2) numeric",
                "(int4) numeric",
                "(int8) numeric",
                "(numeric) numeric",
                "(float4) float8",
                "(float8) float8");
        add(
                Form.AGGREGATE,
                "corr covar_pop covar_samp regr_avgx regr_avgy",
                "(float8,float8) float8");
        add(
                Form.AGGREGATE,
                "regr_intercept regr_r2 regr_slope regr_sxx regr_sxy regr_syy",
                "(float8,float8) float8");
        add(Form.AGGREGATE, "regr_count", "(float8,float8) int8");
    }

    private void orderedSets() {
        add(Form.ORDERED_SET, "mode", "(any) any", "(any[]) any[]");
        add(
                Form.ORDERED_SET,
                "percentile_disc",
                "(float8,any) any",
                "(float8,any[]) any[]",
                "(float8[],any) any[]");
        add(
                Form.ORDERED_SET,
                "percentile_cont",
                "(float8,float8) float8",
                "(float8,interval) interval",
                "(float8[],float8) float8[]",
                "(float8[],interval) interval[]");
        add(Form.ORDERED_SET, "rank dense_rank", "(any...) int8");
        add(Form.ORDERED_SET, "percent_rank cume_dist", "(any...) float8");
    }

    private void windows() {
        add(Form.WINDOW, "row_number rank dense_rank", "() int8");
        add(Form.WINDOW, "percent_rank cume_dist", "() float8");
        add(Form.WINDOW, "ntile", "(int4) int4");
        add(Form.WINDOW, "lag lead first_value last_value", "(any) any", "(any[]) any[]");
        add(Form.WINDOW, "lag lead nth_value", "(any,int4) any", "(any[],int4) any[]");
        add(Form.WINDOW, "lag lead", "(any,int4,any) any", "(any[],int4,any[]) any[]");
    }

    /** Gives each of the names, which spaces separate, each of the signatures. */
    private void add(Form form, String names, String... signatures) {
        for (String name : names.split(" ", -1)) {
            for (String signature : signatures) {
                all.add(
                        BuiltInFunctions.declare(
                                name.concat(signature), SqlFunction.Volatility.IMMUTABLE, form));
            }
        }
    }
}
