package dev.holdfast.sql.bind.query;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.parse.Parser;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Spells out SEARCH and CYCLE as further columns of the two terms of a recursive query, as the SQL
 * standard defines them.
 */
final class SearchAndCycle {
    private static final String TERM = "term";

    private final String name;
    private final QuerySyntax.@Nullable Search search;
    private final QuerySyntax.@Nullable Cycle cycle;
    private final List<String> columns;
    private final List<String> added = new ArrayList<>();

    SearchAndCycle(QuerySyntax.NamedQuery entry, List<String> columns) {
        this.name = entry.alias().name();
        this.search = entry.search();
        this.cycle = entry.cycle();
        this.columns = columns;
        if (search != null) {
            requireColumns("search", search.columns());
            add(search.sequence());
        }
        if (cycle != null) {
            requireColumns("cycle", cycle.columns());
            add(cycle.mark());
            add(cycle.path());
        }
    }

    List<String> allColumns() {
        return Stream.concat(columns.stream(), added.stream()).toList();
    }

    QuerySyntax seed(QuerySyntax term) {
        requireSelect(term, "left");
        List<Syntax> values = new ArrayList<>();
        if (search != null) {
            values.add(
                    search.depthFirst()
                            ? new Syntax.ArrayOf(List.of(row(search.columns())))
                            : atDepth(Parser.parseExpression("0::bigint"), search.columns()));
        }
        if (cycle != null) {
            values.add(mark(new Syntax.BooleanLiteral(false), cycle));
            values.add(new Syntax.ArrayOf(List.of(row(cycle.columns()))));
        }
        return over(term, columns, values, null);
    }

    QuerySyntax step(QuerySyntax term) {
        requireSelect(term, "right");
        List<Syntax> values = new ArrayList<>();
        if (search != null) {
            Syntax sequence = column(search.sequence());
            values.add(
                    search.depthFirst()
                            ? Syntax.Call.of("array_append", sequence, row(search.columns()))
                            : atDepth(
                                    new Syntax.Operation(
                                            "+",
                                            List.of(
                                                    new Syntax.FieldOf(sequence, "f1"),
                                                    new Syntax.NumberLiteral("1"))),
                                    search.columns()));
        }
        Syntax open = null;
        if (cycle != null) {
            Syntax path = column(cycle.path());
            values.add(mark(new Syntax.Quantified("=", false, row(cycle.columns()), path), cycle));
            values.add(Syntax.Call.of("array_append", path, row(cycle.columns())));
            open = new Syntax.Operation("<>", List.of(column(cycle.mark()), cycle.marked()));
        }
        return over(passingOn(term), allColumns(), values, open);
    }

    /** The recursive term, which also gives the added columns of the row that it read. */
    private QuerySyntax passingOn(QuerySyntax term) {
        if (term instanceof QuerySyntax.With with) {
            return new QuerySyntax.With(with.tables(), passingOn(with.query()));
        }
        if (term instanceof QuerySyntax.Ordered ordered) {
            return new QuerySyntax.Ordered(
                    passingOn(ordered.query()),
                    ordered.order(),
                    ordered.limit(),
                    ordered.withTies(),
                    ordered.offset(),
                    ordered.locking());
        }
        if (term instanceof QuerySyntax.Select select) {
            for (QuerySyntax.TableSource self : SelfReferences.in(select, name, null)) {
                if (select.from().stream().anyMatch(source -> joins(source, self))) {
                    List<String> qualifier =
                            List.of(self.alias() == null ? name : self.alias().name());
                    List<QuerySyntax.Item> items = new ArrayList<>(select.items());
                    added.forEach(column -> items.add(QuerySyntax.Item.column(qualifier, column)));
                    return new QuerySyntax.Select(
                            select.distinctOn(),
                            items,
                            select.from(),
                            select.where(),
                            select.groupBy(),
                            select.having(),
                            select.windows());
                }
            }
        }
        throw SqlState.FEATURE_NOT_SUPPORTED.error(
                "with a SEARCH or CYCLE clause, the recursive reference to WITH query \""
                        + name
                        + "\" must be at the top level of its right-hand SELECT");
    }

    private static boolean joins(QuerySyntax.Source source, QuerySyntax.TableSource table) {
        return source instanceof QuerySyntax.JoinSource join
                ? joins(join.left(), table) || joins(join.right(), table)
                : source.equals(table);
    }

    private QuerySyntax over(
            QuerySyntax term, List<String> names, List<Syntax> values, @Nullable Syntax where) {
        return new QuerySyntax.Select(
                null,
                Stream.concat(columns.stream().map(SearchAndCycle::column), values.stream())
                        .map(value -> new QuerySyntax.Item(value, null))
                        .toList(),
                List.of(
                        new QuerySyntax.QuerySource(
                                term, false, new QuerySyntax.Alias(TERM, names))),
                where,
                List.of(),
                null,
                List.of());
    }

    private static Syntax mark(Syntax repeats, QuerySyntax.Cycle cycle) {
        return new Syntax.Case(null, List.of(repeats, cycle.marked(), cycle.unmarked()));
    }

    private static Syntax column(String column) {
        return new Syntax.Reference(List.of(TERM), column);
    }

    private static Syntax row(List<String> fields) {
        return new Syntax.Row(fields.stream().map(SearchAndCycle::column).toList());
    }

    private static Syntax atDepth(Syntax depth, List<String> fields) {
        return new Syntax.Row(
                Stream.concat(Stream.of(depth), fields.stream().map(SearchAndCycle::column))
                        .toList());
    }

    private static void requireSelect(QuerySyntax term, String side) {
        if (term instanceof QuerySyntax.SetOperation) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "with a SEARCH or CYCLE clause, the "
                            + side
                            + " side of the UNION must be a SELECT");
        }
    }

    private void requireColumns(String clause, List<String> listed) {
        for (String column : listed) {
            if (!columns.contains(column)) {
                throw SqlState.SYNTAX_ERROR.error(
                        clause + " column \"" + column + "\" not in WITH query column list");
            }
            if (listed.indexOf(column) != listed.lastIndexOf(column)) {
                throw SqlState.DUPLICATE_COLUMN.error(
                        clause + " column \"" + column + "\" specified more than once");
            }
        }
    }

    private void add(String column) {
        if (allColumns().contains(column)) {
            throw SqlState.SYNTAX_ERROR.error(
                    "column name \""
                            + column
                            + "\" of SEARCH or CYCLE is already used in the WITH query");
        }
        added.add(column);
    }
}
