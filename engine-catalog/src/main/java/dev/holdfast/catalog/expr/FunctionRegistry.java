package dev.holdfast.catalog.expr;

import dev.holdfast.core.error.SqlState;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The functions and operators that a catalog knows. The binder asks for the overloads of a name,
 * and a stored expression names its function by signature.
 */
public final class FunctionRegistry {
    private final Supplier<List<SqlFunction>> definitions;
    private final @Nullable FunctionRegistry aggregates;
    private final @Nullable FunctionRegistry setReturning;

    /**
     * Has the functions that only clients of the catalog call, which are defined when a name is not
     * found here.
     */
    private @Nullable FunctionRegistry rare;

    /** Written once, under this object's monitor. */
    private volatile @Nullable Map<String, List<SqlFunction>> byName;

    /** The functions are defined at the first look-up, since many short runs call none. */
    public FunctionRegistry(Supplier<List<SqlFunction>> definitions) {
        this(definitions, null, null);
    }

    /** A registry that also has {@link #aggregates} and {@link #setReturning}. */
    public FunctionRegistry(
            Supplier<List<SqlFunction>> definitions,
            @Nullable FunctionRegistry aggregates,
            @Nullable FunctionRegistry setReturning) {
        this.setReturning = setReturning;
        this.definitions = definitions;
        this.aggregates = aggregates;
    }

    /** A registry like this one, which also has some functions of other names. */
    public FunctionRegistry with(FunctionRegistry rarelyCalled) {
        FunctionRegistry both = new FunctionRegistry(definitions, aggregates, setReturning);
        both.rare = rarelyCalled;
        return both;
    }

    /**
     * The functions of many rows: aggregates and window functions. They are kept apart, so that
     * {@code count(*)} defines no others.
     */
    public FunctionRegistry aggregates() {
        return aggregates != null ? aggregates : new FunctionRegistry(List::of);
    }

    /** The functions that return a set. The result type of one is that of each row. */
    public FunctionRegistry setReturning() {
        return setReturning != null ? setReturning : new FunctionRegistry(List::of);
    }

    public Set<String> names() {
        Set<String> names = new HashSet<>(byName().keySet());
        if (rare != null) {
            names.addAll(rare.names());
        }
        return Collections.unmodifiableSet(names);
    }

    /** The overloads of a name, in the order of their definition. */
    public List<SqlFunction> named(String name) {
        List<SqlFunction> found = byName().get(name);
        return found != null
                ? Collections.unmodifiableList(found)
                : rare == null ? List.of() : rare.named(name);
    }

    public SqlFunction withSignature(String signature) {
        for (SqlFunction function : named(signature.substring(0, signature.indexOf('(')))) {
            if (function.signature().equals(signature)) {
                return function;
            }
        }
        throw SqlState.UNDEFINED_FUNCTION.error("function " + signature + " does not exist");
    }

    /** A call of a function that is not polymorphic, on arguments of the types that it takes. */
    public Expr call(String signature, Expr... arguments) {
        SqlFunction function = withSignature(signature);
        return new Expr.Call(function, List.of(arguments), function.result());
    }

    private Map<String, List<SqlFunction>> byName() {
        Map<String, List<SqlFunction>> known = byName;
        return known != null ? known : define();
    }

    private synchronized Map<String, List<SqlFunction>> define() {
        Map<String, List<SqlFunction>> known = byName;
        if (known == null) {
            known = new HashMap<>();
            for (SqlFunction function : definitions.get()) {
                known.computeIfAbsent(function.name(), name -> new ArrayList<>()).add(function);
            }
            byName = known;
        }
        return known;
    }
}
