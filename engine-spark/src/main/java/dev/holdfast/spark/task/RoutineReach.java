package dev.holdfast.spark.task;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.lex.Lexer;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Tells whether an expression may depend on more than its own row and the rows that the schema has
 * stored. A body is bound only when it runs, so it is judged by its words, and in doubt it does.
 */
final class RoutineReach {
    private static final Set<String> UNKNOWABLE =
            Set.of("execute", "random", "setval", "currval", "lastval", "set_config");
    private static final Set<String> WRITING =
            Set.of(
                    "insert",
                    "update",
                    "delete",
                    "merge",
                    "truncate",
                    "copy",
                    "create",
                    "alter",
                    "drop");
    private static final Set<String> READING = Set.of("from", "table");

    private final Catalog catalog;

    /** The names of all tables and views, and of those that may show rows of the input. */
    private final Set<String> relations = new HashSet<>();

    private final Set<String> ofInput = new HashSet<>();

    RoutineReach(Catalog catalog, Set<Integer> given) {
        this.catalog = catalog;
        for (TableDef table : catalog.all(TableDef.class)) {
            relations.add(table.name());
            if (given.contains(new PartitionTree(catalog).rootOf(table).oid())) {
                ofInput.add(table.name());
            }
        }
        for (ViewDef view : catalog.all(ViewDef.class)) {
            relations.add(view.name());
            ofInput.add(view.name());
        }
    }

    /** Whether it stays within its row, and also gives the same answer each time. */
    boolean isRepeatable(Expr expr) {
        return !leavesRow(expr)
                && !expr.contains(
                        node ->
                                node instanceof Expr.Call call
                                        && !RoutineReference.isCall(call)
                                        && call.function().volatility()
                                                == SqlFunction.Volatility.VOLATILE);
    }

    boolean leavesRow(Expr expr) {
        return expr.contains(
                node -> {
                    RoutineReference routine = RoutineReference.in(node);
                    return node instanceof Expr.Subquery
                            || (routine != null && leavesRow(routine.oid()));
                });
    }

    boolean leavesRow(int routineOid) {
        Set<Integer> reached = new HashSet<>();
        Deque<Definition> pending = new ArrayDeque<>(List.of(catalog.get(routineOid)));
        while (!pending.isEmpty()) {
            Definition next = pending.remove();
            if (!reached.add(next.oid())) {
                continue;
            }
            if (next instanceof RoutineDef routine) {
                Set<String> words = wordsOf(routine.body());
                if (leavesRow(words)
                        || routine.parameters().stream()
                                .anyMatch(
                                        each ->
                                                each.defaultValue() != null
                                                        && each.defaultValue()
                                                                .contains(
                                                                        RoutineReference
                                                                                ::isCall))) {
                    return true;
                }
                words.forEach(word -> pending.addAll(catalog.routinesNamed(word)));
                routine.body().needs().forEach(part -> pending.add(catalog.get(part.oid())));
            } else if (ofInput.contains(next.name())) {
                return true;
            }
        }
        return false;
    }

    private boolean leavesRow(Set<String> words) {
        return !Collections.disjoint(words, UNKNOWABLE)
                || (!Collections.disjoint(words, WRITING)
                        && !Collections.disjoint(words, relations))
                || (!Collections.disjoint(words, READING) && !Collections.disjoint(words, ofInput));
    }

    private static Set<String> wordsOf(RoutineBody body) {
        return words(
                body instanceof RoutineBody.Quoted quoted
                        ? quoted.text()
                        : body instanceof RoutineBody.Standard standard
                                ? standard.source().text()
                                : "");
    }

    private static Set<String> words(String sql) {
        Set<String> words = new HashSet<>();
        try {
            Lexer lexer = new Lexer(sql, 0, false);
            for (Token next = lexer.next(); next.kind() != Token.Kind.END; next = lexer.next()) {
                if (next.kind() == Token.Kind.WORD || next.kind() == Token.Kind.QUOTED_NAME) {
                    words.add(next.text());
                }
            }
            return words;
        } catch (SqlException unreadable) {
            return UNKNOWABLE;
        }
    }
}
