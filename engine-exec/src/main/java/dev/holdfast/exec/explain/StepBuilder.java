package dev.holdfast.exec.explain;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.exec.context.SubqueryState;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Subplan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Collects the details of one step. The subqueries in them become further inputs. */
final class StepBuilder {
    /** Text is cut here, since that of a column is repeated wherever the column is used. */
    private static final int MAX_TEXT = 500;

    private final PlanText plans;
    private final List<String> details = new ArrayList<>();
    private final List<Step> inputs = new ArrayList<>();
    private final Map<Integer, String> columns = new HashMap<>();

    StepBuilder(PlanText plans) {
        this.plans = plans;
    }

    /** Adds an input, whose columns the details can then name. */
    StepBuilder input(Step input) {
        inputs.add(input);
        return naming(input.columns());
    }

    StepBuilder naming(Map<Integer, String> names) {
        names.forEach(columns::putIfAbsent);
        return this;
    }

    StepBuilder detail(String label, List<String> parts) {
        if (!parts.isEmpty()) {
            details.add(label + ": " + String.join(", ", parts));
        }
        return this;
    }

    StepBuilder condition(String label, List<Expr> terms) {
        Expr all = Exprs.and(terms);
        return all.equals(Expr.Constant.TRUE) ? this : detail(label, List.of(text(all)));
    }

    String column(int position) {
        return columns.getOrDefault(position, "?");
    }

    List<String> texts(List<Expr> values) {
        return values.stream().map(this::text).toList();
    }

    String text(Expr value) {
        List<String> names = new ArrayList<>();
        Expr named =
                Exprs.replace(
                        value,
                        node -> {
                            String name =
                                    node instanceof Expr.Column column
                                            ? column(column.position())
                                            : node instanceof Expr.Subquery subquery
                                                    ? subquery(subquery)
                                                    : SubqueryState.indexOf(node) >= 0
                                                            ? plans.argument(
                                                                    SubqueryState.indexOf(node))
                                                            : null;
                            if (name == null) {
                                return null;
                            }
                            names.add(name);
                            return new Expr.Column(names.size() - 1, node.type());
                        });
        String text = new ExprText(plans.catalog(), names::get, ExprText.Style.PLAIN).of(named);
        return text.length() > MAX_TEXT
                ? text.substring(
                                0, text.offsetByCodePoints(0, text.codePointCount(0, MAX_TEXT) - 1))
                        + "..."
                : text;
    }

    /** The text of a value that a later step may use as an operand. */
    String operand(Expr value) {
        Expr bare = Exprs.withoutWidening(value);
        return bare.children().isEmpty() || bare instanceof Expr.Subquery
                ? text(value)
                : "(" + text(value) + ")";
    }

    boolean hasSubqueries() {
        return inputs.size() > 1;
    }

    Step build(String title) {
        return new Step(title, List.copyOf(details), List.copyOf(inputs), Map.copyOf(columns));
    }

    private String subquery(Expr.Subquery subquery) {
        Subplan body = (Subplan) subquery.body();
        List<String> arguments = subquery.arguments().stream().map(this::operand).toList();
        String name = "Subquery " + plans.nextSubquery();
        PlanText inner = plans.inside(arguments);
        String runs = body.isCorrelated() ? "for each row" : "once";
        inputs.add(
                new StepBuilder(inner)
                        .input(inner.of(body.plan()))
                        .condition("Any", List.of(body.test()))
                        .build(
                                name
                                        + " ("
                                        + body.kind().name().toLowerCase(Locale.ROOT)
                                        + ", "
                                        + runs
                                        + ")"));
        return "(" + name + ")";
    }
}
