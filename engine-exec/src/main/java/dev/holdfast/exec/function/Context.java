package dev.holdfast.exec.function;

import dev.holdfast.catalog.schema.Catalog;
import java.time.ZoneId;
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
}
