package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.SqlFunction;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The body of a built-in function: the name of a static method, found at the first call. */
final class JavaMethod implements SqlFunction.Body {
    private final Class<?> owner;
    private final String name;

    /** Written racily: at worst, the method is looked for twice. */
    private @Nullable Implementation resolved;

    JavaMethod(Class<?> owner, String name) {
        this.owner = owner;
        this.name = name;
    }

    /** The one method of this name whose parameters suit the function. */
    Implementation resolve(SqlFunction function) {
        Implementation known = resolved;
        if (known == null) {
            List<Implementation> found =
                    Arrays.stream(owner.getMethods())
                            .filter(method -> method.getName().equals(name))
                            .map(Implementation::new)
                            .filter(candidate -> candidate.fits(function))
                            .toList();
            if (found.size() != 1) {
                throw new IllegalStateException(
                        found.size() + " methods fit " + function.signature());
            }
            known = found.get(0);
            resolved = known;
        }
        return known;
    }
}
