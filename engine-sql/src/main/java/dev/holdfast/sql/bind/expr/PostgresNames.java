package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.BuiltInFunctions;
import dev.holdfast.sql.ast.Name;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What PostgreSQL and its common extensions define, by which a feature that Holdfast lacks is told
 * from a mistake.
 */
public final class PostgresNames {
    /** The functions of PostgreSQL and of the extensions that can be created here. */
    private static final Set<String> FUNCTIONS = readFunctions();

    private static final Set<String> TYPES =
            words(
                    "timetz money macaddr macaddr8 xml point line lseg box path polygon circle pg_lsn regoper regoperator regcollation regdictionary cid xid8 pg_snapshot txid_snapshot int4multirange int8multirange nummultirange datemultirange tsmultirange tstzmultirange");

    private static final Map<String, Set<String>> TYPES_BY_EXTENSION =
            Map.of(
                    "postgis", words("geometry geography raster box2d box3d"),
                    "vector", words("vector halfvec sparsevec"),
                    "ltree", words("ltree lquery ltxtquery"),
                    "hstore", words("hstore"),
                    "cube", words("cube"),
                    "earthdistance", words("earth"),
                    "isn", words("ean13 isbn isbn13 ismn ismn13 issn issn13 upc"),
                    "seg", words("seg"),
                    "lo", words("lo"),
                    "intarray", words("query_int"));

    /** Those that Holdfast has for no type. */
    private static final Set<String> OPERATORS =
            words(
                    "<-> <% %> <<% %>> <<-> <->> <<<-> <->>> @@@ ## ?# ?- ?-| ?|| &<| |&> <<| |>> <^ >^ ~= ~<~ ~<=~ ~>=~ ~>~ *= *<> *< *<= *> *>=");

    private PostgresNames() {}

    public static boolean isFunction(String name) {
        return FUNCTIONS.contains(name);
    }

    /** Whether PostgreSQL has a function of this name, and Holdfast has none. */
    public static boolean isLackingFunction(@Nullable String name) {
        FunctionRegistry own = BuiltInFunctions.REGISTRY;
        return name != null
                && isFunction(name)
                && own.named(name).isEmpty()
                && own.aggregates().named(name).isEmpty()
                && own.setReturning().named(name).isEmpty();
    }

    static boolean isLackingOperator(String symbol, List<SqlType> operands) {
        return OPERATORS.contains(symbol)
                || operands.stream()
                        .map(SqlType::kind)
                        .anyMatch(
                                kind ->
                                        ((kind == TypeKind.TSVECTOR
                                                                || kind == TypeKind.TSQUERY
                                                                || kind.isText())
                                                        && symbol.equals("@@"))
                                                || (kind == TypeKind.TSQUERY
                                                        && Comparison.ofSymbol(symbol) == null)
                                                || (kind.isNetwork()
                                                        && Set.of("+", "-", "&", "|", "~")
                                                                .contains(symbol)))
                || (symbol.equals("%")
                        && operands.stream()
                                .allMatch(
                                        type ->
                                                type.kind().isText()
                                                        || type.kind() == TypeKind.UNKNOWN));
    }

    /**
     * Why a type cannot be found. With {@code exact}, that of an extension is missing as it would
     * be in PostgreSQL.
     */
    static SqlException missingType(Name name, boolean exact) {
        if ((name.schema() == null || name.schema().equals(QualifiedName.SYSTEM))
                && TYPES.contains(name.name())) {
            return SqlState.FEATURE_NOT_SUPPORTED.error(
                    "type " + name.name() + " is not supported");
        }
        for (Map.Entry<String, Set<String>> extension : TYPES_BY_EXTENSION.entrySet()) {
            if (!exact && extension.getValue().contains(name.name())) {
                return SqlState.FEATURE_NOT_SUPPORTED.error(
                        "type "
                                + name.name()
                                + " of extension \""
                                + extension.getKey()
                                + "\" is not supported");
            }
        }
        return SqlState.UNDEFINED_OBJECT.error("type \"" + name + "\" does not exist");
    }

    private static Set<String> words(String text) {
        return Set.of(text.split(" ", -1));
    }

    private static Set<String> readFunctions() {
        try (InputStream in =
                Objects.requireNonNull(
                        PostgresNames.class.getResourceAsStream("postgres-functions.txt"))) {
            return Set.copyOf(
                    new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
