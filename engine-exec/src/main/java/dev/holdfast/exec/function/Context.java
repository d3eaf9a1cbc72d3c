package dev.holdfast.exec.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an expression may ask of the statement that evaluates it. */
public interface Context {
    ZoneId zone();

    /** When the transaction began, as a stored timestamp. */
    long transactionTime();

    /** When the statement began, as a stored timestamp. */
    long statementTime();

    @Nullable Object parameter(int number);

    Sequences sequences();

    Catalog catalog();

    /** The value of a subquery. Only a running statement can have one. */
    default @Nullable Object subquery(Expr.Subquery.Body body, List<@Nullable Object> arguments) {
        throw new IllegalStateException("a subquery outside a statement");
    }
}
