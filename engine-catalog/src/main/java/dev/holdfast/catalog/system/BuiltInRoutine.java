package dev.holdfast.catalog.system;

import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A built-in function as {@code pg_proc} lists it. Its OID is its place among them, and so may
 * differ between releases. The input and output functions of types are listed, since clients tell
 * arrays by them, but cannot be called.
 *
 * @param kind its {@code prokind}
 */
public record BuiltInRoutine(
        int oid,
        String name,
        char kind,
        boolean returnsSet,
        boolean variadic,
        List<Integer> parameters,
        int result,
        SqlFunction.Volatility volatility) {
    /** What {@code typsubscript} names for an array. */
    public static final String SUBSCRIPT_HANDLER = "array_subscript_handler";

    /** What {@code lanplcallfoid} names for PL/pgSQL. */
    public static final String CALL_HANDLER = "plpgsql_call_handler";

    private static final int FIRST_OID = 7000;
    private static final Pattern PLAIN_NAME = Pattern.compile("[a-z_][a-z0-9_]*");

    /** Those of one registry, in the order of their OIDs. */
    private record Listing(
            FunctionRegistry functions,
            List<BuiltInRoutine> all,
            Map<String, List<BuiltInRoutine>> byName) {}

    private static volatile @Nullable Listing last;

    public static List<BuiltInRoutine> all(Catalog catalog) {
        return listing(catalog.functions()).all;
    }

    public static List<BuiltInRoutine> named(Catalog catalog, String name) {
        return listing(catalog.functions()).byName.getOrDefault(name, List.of());
    }

    public static @Nullable BuiltInRoutine find(Catalog catalog, int oid) {
        if (oid < FIRST_OID || oid >= CatalogStorage.FIRST_OID) {
            return null;
        }
        List<BuiltInRoutine> all = all(catalog);
        return oid - FIRST_OID < all.size() ? all.get(oid - FIRST_OID) : null;
    }

    /** The OID that stands for a type in a function's signature. */
    public static int oidIn(SqlFunction function, SqlType type) {
        if (type.equals(SqlType.UNKNOWN)) {
            return BuiltInTypes.oidOf(function.isPolymorphic() ? "anyelement" : "any");
        }
        return type.equals(SqlFunction.ANY_ARRAY) ? TypeKind.ARRAY.oid() : type.oid();
    }

    private static Listing listing(FunctionRegistry functions) {
        Listing known = last;
        if (known == null || known.functions != functions) {
            List<BuiltInRoutine> all = new ArrayList<>();
            addInputAndOutput(all);
            add(functions, 'f', false, all);
            add(functions.setReturning(), 'f', true, all);
            add(functions.aggregates(), 'a', false, all);
            known =
                    new Listing(
                            functions,
                            List.copyOf(all),
                            all.stream().collect(Collectors.groupingBy(BuiltInRoutine::name)));
            last = known;
        }
        return known;
    }

    private static void add(
            FunctionRegistry functions, char kind, boolean returnsSet, List<BuiltInRoutine> all) {
        for (String name : new TreeSet<>(functions.names())) {
            for (SqlFunction function :
                    PLAIN_NAME.matcher(name).matches()
                            ? functions.named(name)
                            : List.<SqlFunction>of()) {
                all.add(
                        new BuiltInRoutine(
                                FIRST_OID + all.size(),
                                name,
                                function.body().isWindowFunction() ? 'w' : kind,
                                returnsSet,
                                function.variadic(),
                                function.parameters().stream()
                                        .map(type -> oidIn(function, type))
                                        .toList(),
                                oidIn(function, function.result()),
                                function.volatility()));
            }
        }
    }

    private static void addInputAndOutput(List<BuiltInRoutine> all) {
        Map<String, Integer> types = new LinkedHashMap<>(Map.of("array_", TypeKind.ARRAY.oid()));
        types.put("enum_", TypeKind.ENUM.oid());
        types.put("range_", BuiltInTypes.oidOf("anyrange"));
        BuiltInTypes.BY_OID.values().forEach(type -> types.putIfAbsent(type.io(), type.oid()));
        types.put("domain_", BuiltInTypes.oidOf("any"));
        add(SUBSCRIPT_HANDLER, BuiltInTypes.oidOf("internal"), BuiltInTypes.oidOf("internal"), all);
        add(CALL_HANDLER, BuiltInTypes.oidOf("internal"), BuiltInTypes.oidOf("internal"), all);
        int text = BuiltInTypes.oidOf("cstring");
        types.forEach(
                (stem, type) -> {
                    add(stem + "in", text, type, all);
                    add(stem + "out", type, text, all);
                    add(stem + "recv", BuiltInTypes.oidOf("internal"), type, all);
                    add(stem + "send", type, TypeKind.BYTEA.oid(), all);
                });
    }

    private static void add(String name, int parameter, int result, List<BuiltInRoutine> all) {
        all.add(
                new BuiltInRoutine(
                        FIRST_OID + all.size(),
                        name,
                        'f',
                        false,
                        false,
                        List.of(parameter),
                        result,
                        SqlFunction.Volatility.STABLE));
    }
}
