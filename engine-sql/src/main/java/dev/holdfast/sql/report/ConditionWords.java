package dev.holdfast.sql.report;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.core.type.TypeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;

/** Puts the usual conditions of a CHECK in English. What it has no words for stays SQL. */
final class ConditionWords {
    private static final Set<String> LENGTHS = Set.of("length", "char_length", "character_length");
    private static final Set<String> PATTERN_OPERATORS = Set.of("~", "~*", "~~", "~~*");

    private final ExprText sql;

    ConditionWords(Catalog catalog, IntFunction<String> columns) {
        this.sql = new ExprText(catalog, columns, ExprText.Style.PLAIN);
    }

    /** Such as "qty must be more than 0". */
    String demand(Expr condition) {
        return clause(condition, true, false);
    }

    /** Such as "qty is more than 0". */
    String fact(Expr condition) {
        return clause(condition, false, false);
    }

    String value(Expr expr) {
        if (expr instanceof Expr.Cast cast && !cast.explicit()) {
            return value(cast.operand());
        } else if (expr instanceof Expr.Call call
                && call.arguments().size() == 1
                && LENGTHS.contains(call.function().name())) {
            return "the length of " + value(call.arguments().get(0));
        }
        return sql.of(expr);
    }

    private String clause(Expr condition, boolean must, boolean negated) {
        String verb =
                must ? (negated ? " must not be " : " must be ") : negated ? " is not " : " is ";
        if (condition instanceof Expr.Let) {
            return clause(
                    condition.rewrite(node -> node instanceof Expr.Let let ? let.inlined() : node),
                    must,
                    negated);
        } else if (condition instanceof Expr.Not not) {
            return clause(not.operand(), must, !negated);
        } else if (condition instanceof Expr.Logic logic) {
            List<String> terms = new ArrayList<>();
            for (Expr term : logic.terms()) {
                String text = clause(term, must, negated);
                terms.add(term.contains(Expr.Logic.class::isInstance) ? "(" + text + ")" : text);
            }
            return String.join(logic.and() != negated ? ", and " : ", or ", terms);
        } else if (condition instanceof Expr.IsNull test) {
            return value(test.operand()) + verb + "empty";
        } else if (condition instanceof Expr.In in) {
            return value(in.operand())
                    + verb
                    + RuleWords.list(in.options().stream().map(this::value).toList(), "or");
        } else if (condition instanceof Expr.Compare compare && !isCondition(compare.left())) {
            return value(compare.left()) + verb + relation(compare) + value(compare.right());
        } else if (condition instanceof Expr.Call call
                && call.arguments().size() == 2
                && PATTERN_OPERATORS.contains(call.function().name())) {
            return value(call.arguments().get(0))
                    + verb
                    + "of the pattern "
                    + value(call.arguments().get(1));
        }
        return (condition instanceof Expr.Column ? "" : "the condition ")
                + sql.of(condition)
                + verb
                + "true";
    }

    private static boolean isCondition(Expr operand) {
        return operand.type().kind() == TypeKind.BOOLEAN && !(operand instanceof Expr.Column);
    }

    private static String relation(Expr.Compare compare) {
        boolean time =
                switch (compare.left().type().kind()) {
                    case DATE, TIME, TIMESTAMP, TIMESTAMPTZ -> true;
                    default -> false;
                };
        return switch (compare.operator()) {
            case EQUAL -> compare.right() instanceof Expr.Constant ? "" : "equal to ";
            case NOT_EQUAL, DISTINCT -> "different from ";
            case LESS -> time ? "before " : "less than ";
            case LESS_OR_EQUAL -> time ? "no later than " : "at most ";
            case GREATER -> time ? "after " : "more than ";
            case GREATER_OR_EQUAL -> time ? "no earlier than " : "at least ";
        };
    }
}
