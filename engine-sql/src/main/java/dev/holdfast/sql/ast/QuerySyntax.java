package dev.holdfast.sql.ast;

import dev.holdfast.core.table.RowLock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A query. */
public sealed interface QuerySyntax extends Statement {
    /** {@code distinctOn} is null without DISTINCT, and empty for a DISTINCT on all columns. */
    record Select(
            @Nullable List<Syntax> distinctOn,
            List<Item> items,
            List<Source> from,
            @Nullable Syntax where,
            List<Syntax> groupBy,
            @Nullable Syntax having,
            List<WindowSyntax.Named> windows)
            implements QuerySyntax {
        /** {@code SELECT items FROM source}, and no other clause. */
        public static Select of(List<Item> items, Source source) {
            return new Select(null, items, List.of(source), null, List.of(), null, List.of());
        }
    }

    record ValuesList(List<List<Syntax>> rows) implements QuerySyntax {}

    /** Two or more operands, combined from the left. */
    record SetOperation(SetOperator operator, boolean all, List<QuerySyntax> operands)
            implements QuerySyntax {}

    /** A query and the clauses that may follow any kind of query. */
    record Ordered(
            QuerySyntax query,
            List<Order> order,
            @Nullable Syntax limit,
            boolean withTies,
            @Nullable Syntax offset,
            List<Locking> locking)
            implements QuerySyntax {}

    record With(List<NamedQuery> tables, QuerySyntax query) implements QuerySyntax {}

    /** The operators between queries. */
    enum SetOperator {
        UNION,
        INTERSECT,
        EXCEPT
    }

    /**
     * One entry of WITH: a query or a change. Every entry after WITH RECURSIVE is {@code
     * recursive}.
     */
    record NamedQuery(
            Alias alias,
            boolean materialized,
            Statement body,
            boolean recursive,
            @Nullable Search search,
            @Nullable Cycle cycle) {}

    /** {@code SEARCH DEPTH FIRST BY columns SET sequence}, or BREADTH FIRST. */
    record Search(boolean depthFirst, List<String> columns, String sequence) {}

    /** {@code CYCLE columns SET mark TO marked DEFAULT unmarked USING path}. */
    record Cycle(List<String> columns, String mark, Syntax marked, Syntax unmarked, String path) {}

    /** One entry of a select list or of RETURNING. */
    record Item(Syntax value, @Nullable String alias) {
        public static final Item STAR = new Item(new Syntax.Star(List.of()), null);

        public static Item column(List<String> qualifiers, String name) {
            return new Item(new Syntax.Reference(qualifiers, name), null);
        }
    }

    record Order(Syntax key, boolean descending, boolean nullsFirst) {}

    /** FOR UPDATE and its kin, on the named FROM items or else on all. */
    record Locking(RowLock lock, List<String> tables, boolean noWait, boolean skipLocked) {
        public String clause() {
            return lock.clause();
        }
    }

    /** A name for a FROM item, and for its first columns. */
    record Alias(String name, List<String> columns) {}

    /** An item of FROM. */
    sealed interface Source {}

    record TableSource(Name name, @Nullable Alias alias) implements Source {}

    record QuerySource(QuerySyntax query, boolean lateral, @Nullable Alias alias)
            implements Source {}

    /** A function in FROM, with its column definition list if it has one. */
    record TableFunction(Syntax call, List<TypeSyntax.Attribute> columns) {}

    /** One function, or those of ROWS FROM. */
    record FunctionSource(List<TableFunction> functions, boolean ordinality, @Nullable Alias alias)
            implements Source {}

    /** A join ON a condition, USING columns, NATURAL, or else a cross join. */
    record JoinSource(
            Source left,
            Source right,
            boolean keepsLeft,
            boolean keepsRight,
            @Nullable Syntax on,
            List<String> using,
            boolean natural)
            implements Source {}

    /** A join in parentheses whose alias hides the names within. */
    record AliasedJoin(Source join, Alias alias) implements Source {}
}
