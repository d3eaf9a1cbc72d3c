package dev.holdfast.sql.ast;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A query. */
public sealed interface QuerySyntax extends Statement {
    record Select(
            List<Item> items,
            @Nullable Source from,
            @Nullable Syntax where,
            List<Order> order,
            @Nullable Syntax limit,
            @Nullable Syntax offset)
            implements QuerySyntax {}

    record ValuesList(List<List<Syntax>> rows) implements QuerySyntax {}

    /** One entry of a select list or of RETURNING. */
    record Item(Syntax value, @Nullable String alias) {}

    record Order(Syntax key, boolean descending, boolean nullsFirst) {}

    /** A table, or with {@code arguments} a function that returns rows. */
    record Source(
            Name name,
            @Nullable List<Syntax> arguments,
            @Nullable String alias,
            List<String> columnAliases) {}
}
