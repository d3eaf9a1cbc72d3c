package dev.holdfast.sql.parse;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.Syntax;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Parses what follows GROUP BY. Each entry stands for some sets of keys, and the clause for their
 * product.
 */
final class GroupByParser {
    private static final int MAX_SETS = 4096;
    private static final int MAX_CUBE = 12;

    private GroupByParser() {}

    static List<Syntax> parse(Tokens tokens) {
        boolean distinct = !tokens.accept("all") && tokens.accept("distinct");
        List<List<Syntax>> sets = product(tokens.list(() -> entry(tokens)));
        return sets.size() == 1 && !sets.get(0).isEmpty()
                ? sets.get(0)
                : List.of(new Syntax.GroupingSets(sets, distinct));
    }

    private static List<List<Syntax>> entry(Tokens tokens) {
        if (tokens.accept("(", ")")) {
            return List.of(List.of());
        }
        List<List<Syntax>> sets = new ArrayList<>();
        if (tokens.accept("grouping", "sets")) {
            tokens.nested(() -> tokens.parenthesized(() -> tokens.list(() -> entry(tokens))))
                    .forEach(sets::addAll);
            requireSets(sets.size());
            return sets;
        }
        if (!tokens.at("rollup", "(") && !tokens.at("cube", "(")) {
            return List.of(keys(tokens));
        }
        boolean cube = tokens.next().is("cube");
        List<List<Syntax>> parts = tokens.parenthesized(() -> tokens.list(() -> keys(tokens)));
        if (cube) {
            if (parts.size() > MAX_CUBE) {
                throw SqlState.TOO_MANY_COLUMNS.error(
                        "CUBE is limited to " + MAX_CUBE + " elements");
            }
            return product(parts.stream().map(part -> List.of(part, List.<Syntax>of())).toList());
        }
        requireSets(parts.size() + 1L);
        for (int length = parts.size(); length >= 0; length--) {
            sets.add(parts.subList(0, length).stream().flatMap(List::stream).toList());
        }
        return sets;
    }

    private static List<Syntax> keys(Tokens tokens) {
        Syntax key = ExpressionParser.expression(tokens);
        return key instanceof Syntax.Row row ? row.fields() : List.of(key);
    }

    private static List<List<Syntax>> product(List<List<List<Syntax>>> factors) {
        List<List<Syntax>> sets = List.of(List.of());
        for (List<List<Syntax>> factor : factors) {
            requireSets((long) sets.size() * factor.size());
            sets =
                    sets.stream()
                            .flatMap(
                                    set ->
                                            factor.stream()
                                                    .map(
                                                            more ->
                                                                    Stream.concat(
                                                                                    set.stream(),
                                                                                    more.stream())
                                                                            .toList()))
                            .toList();
        }
        return sets;
    }

    private static void requireSets(long count) {
        if (count > MAX_SETS) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error(
                    "too many grouping sets present (maximum " + MAX_SETS + ")");
        }
    }
}
