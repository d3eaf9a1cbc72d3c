package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.type.RowValue;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The built-in set-returning functions. Each method returns its rows as a list, or null for none. A
 * function of several columns returns records.
 */
public final class SetReturningFunctions {
    /** The body of {@code generate_series}, whose rows are too many for a list. */
    public enum Streamed implements SqlFunction.Body {
        SERIES
    }

    private SetReturningFunctions() {}

    static List<SqlFunction> define() {
        List<SqlFunction> all = new ArrayList<>();
        for (String type : List.of("int4", "int8", "numeric")) {
            all.add(series(type, "", SqlFunction.Volatility.IMMUTABLE));
            all.add(series(type, "," + type, SqlFunction.Volatility.IMMUTABLE));
        }
        all.add(series("timestamp", ",interval", SqlFunction.Volatility.IMMUTABLE));
        all.add(series("timestamptz", ",interval", SqlFunction.Volatility.STABLE));
        BuiltInFunctions.Family own = new BuiltInFunctions.Family(SetReturningFunctions.class, all);
        own.immutable("unnest(any[]) any", "unnest");
        own.immutable("generate_subscripts(any[],int4) int4", "subscripts");
        own.immutable("generate_subscripts(any[],int4,bool) int4", "subscripts");
        own.immutable("generate_subscripts(int2vector,int4) int4", "vectorSubscripts");
        own.immutable("generate_subscripts(oidvector,int4) int4", "vectorSubscripts");
        own.immutable("information_schema._pg_expandarray(any[]) (x any,n int4)", "numbered");
        CatalogSets.define(new BuiltInFunctions.Family(CatalogSets.class, all));
        BuiltInFunctions.Family arrays = new BuiltInFunctions.Family(ArrayFunctions.class, all);
        BuiltInFunctions.Family regexes = new BuiltInFunctions.Family(RegexFunctions.class, all);
        for (String third : List.of("", ",text")) {
            arrays.immutable("string_to_table(text,text" + third + ") text", "split");
            regexes.immutable("regexp_split_to_table(text,text" + third + ") text", "split");
            regexes.immutable("regexp_matches(text,text" + third + ") text[]", "matches");
        }
        JsonPathFunctions.defineSets(new BuiltInFunctions.Family(JsonPathFunctions.class, all));
        JsonExpansion.defineSets(new BuiltInFunctions.Family(JsonExpansion.class, all));
        return all;
    }

    /** The name that a function of one column declares for it, if any. */
    public static @Nullable String columnName(String function) {
        return function.startsWith("json_array_elements")
                        || function.startsWith("jsonb_array_elements")
                ? "value"
                : function.equals("pg_partition_ancestors") ? "relid" : null;
    }

    public static List<?> unnest(List<?> array) {
        return array;
    }

    public static List<RowValue> numbered(List<?> array) {
        return IntStream.range(0, array.size())
                .mapToObj(i -> new RowValue(Arrays.asList(array.get(i), i + 1)))
                .toList();
    }

    public static List<Integer> vectorSubscripts(List<?> vector, int dimension) {
        return IntStream.range(0, dimension == 1 ? vector.size() : 0).boxed().toList();
    }

    public static List<Integer> subscripts(List<?> array, int dimension) {
        return subscripts(array, dimension, false);
    }

    public static List<Integer> subscripts(List<?> array, int dimension, boolean reverse) {
        int size = dimension == 1 ? array.size() : 0;
        return new AbstractList<>() {
            @Override
            public Integer get(int index) {
                return reverse ? size - index : index + 1;
            }

            @Override
            public int size() {
                return size;
            }
        };
    }

    private static SqlFunction series(String type, String step, SqlFunction.Volatility volatility) {
        return BuiltInFunctions.declare(
                "generate_series(" + type + "," + type + step + ") " + type,
                volatility,
                Streamed.SERIES);
    }
}
