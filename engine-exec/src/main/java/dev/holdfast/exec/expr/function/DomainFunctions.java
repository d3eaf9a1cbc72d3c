package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The default of a domain, which is looked up when it is needed, since ALTER DOMAIN may change it.
 */
public final class DomainFunctions {
    private static final SqlFunction DEFAULT =
            BuiltInFunctions.declare(
                    "DEFAULT OF DOMAIN() any",
                    SqlFunction.Volatility.VOLATILE,
                    new JavaMethod(DomainFunctions.class, "domainDefault"));

    private DomainFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.all().add(DEFAULT);
    }

    /**
     * What a column of the type gets if it has no default of its own. Its length or precision is
     * yet to be checked.
     */
    public static Expr defaultOf(SqlType type) {
        if (type.domain() == null) {
            return new Expr.Constant(type, null);
        }
        return new Expr.Call(DEFAULT, List.of(), type.unbounded().withDomain(type.domain()));
    }

    public static @Nullable Object domainDefault(
            EvalContext context, Expr.Call call, @Nullable Object[] none) {
        Expr value =
                Objects.requireNonNull(DomainDef.of(call.type(), context.catalog())).defaultValue();
        return value == null ? null : context.valueOf(value);
    }
}
