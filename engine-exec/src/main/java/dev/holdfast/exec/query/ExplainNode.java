package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.exec.context.SubqueryState;
import dev.holdfast.exec.expr.function.RowPlaces;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One node of an explained plan: its title, details and inputs, and the text that stands for each
 * of its columns. The subqueries in its details become further inputs.
 */
public final class ExplainNode {

    /** Text is cut here, since that of a column is repeated wherever the column is used. */
    private static final int MAX_TEXT = 500;

    private final Explainer explainer;
    private final String title;
    private final List<String> details = new ArrayList<>();
    private final List<ExplainNode> inputs = new ArrayList<>();
    private final Map<Integer, String> columns = new HashMap<>();

    ExplainNode(Explainer explainer, String title) {
        this.explainer = explainer;
        this.title = title;
    }

    /** Adds an input, whose columns the details can then name. */
    public ExplainNode input(ExplainNode input) {
        inputs.add(input);
        input.columns.forEach(columns::putIfAbsent);
        return this;
    }

    /** Adds a line, unless it has no parts. */
    public ExplainNode detail(String label, List<String> parts) {
        if (!parts.isEmpty()) {
            details.add(label + ": " + String.join(", ", parts));
        }
        return this;
    }

    public ExplainNode condition(String label, List<Expr> terms) {
        Expr all = Exprs.and(terms);
        return all.equals(Expr.Constant.TRUE) ? this : detail(label, List.of(text(all)));
    }

    /** A copy whose columns have these texts, in order. */
    public ExplainNode withColumns(List<String> texts) {
        ExplainNode copy = copy();
        for (int i = 0; i < texts.size(); i++) {
            copy.columns.put(i, texts.get(i));
        }
        return copy;
    }

    /** A copy whose columns start at {@code offset}. */
    public ExplainNode shifted(int offset) {
        ExplainNode copy = copy();
        columns.forEach((position, text) -> copy.columns.put(position + offset, text));
        return copy;
    }

    public List<String> texts(List<Expr> values) {
        return values.stream().map(this::text).toList();
    }

    public String text(Expr value) {
        List<String> names = new ArrayList<>();
        Expr named =
                Exprs.replace(
                        value,
                        node -> {
                            String name = nameOf(node);
                            if (name == null) {
                                return null;
                            }
                            names.add(name);
                            return new Expr.Column(names.size() - 1, node.type());
                        });
        String text =
                new ExprText(explainer.context().catalog(), names::get, ExprText.Style.PLAIN)
                        .of(named);
        if (text.length() <= MAX_TEXT) {
            return text;
        }
        int end = text.offsetByCodePoints(0, text.codePointCount(0, MAX_TEXT) - 1);
        return text.substring(0, end) + "...";
    }

    /** The texts of values that a later node may use as operands. */
    public List<String> operands(List<Expr> values) {
        return values.stream().map(this::operand).toList();
    }

    /** Adds its lines, in the manner of PostgreSQL's. */
    public void print(String indent, List<String> lines) {
        lines.add(indent.isEmpty() ? title : indent + "->  " + title);
        String inner = indent + (indent.isEmpty() ? "  " : "      ");
        details.forEach(detail -> lines.add(inner + detail));
        inputs.forEach(input -> input.print(inner, lines));
    }

    void nameColumn(int position, String text) {
        columns.put(position, text);
    }

    String column(int position) {
        return columns.getOrDefault(position, "?");
    }

    /** This node, or its input in its place if none of its expressions has run a subquery. */
    ExplainNode onlyIfSubqueries() {
        return inputs.size() > 1 ? this : inputs.get(0);
    }

    /** Stands for this node where its rows are read a second time. */
    ExplainNode again() {
        ExplainNode reference = new ExplainNode(explainer, title + " (again)");
        reference.columns.putAll(columns);
        return reference;
    }

    private ExplainNode copy() {
        ExplainNode copy = new ExplainNode(explainer, title);
        copy.details.addAll(details);
        copy.inputs.addAll(inputs);
        return copy;
    }

    private String operand(Expr value) {
        Expr bare = Exprs.withoutWidening(value);
        return bare.children().isEmpty() || bare instanceof Expr.Subquery
                ? text(value)
                : "(" + text(value) + ")";
    }

    /** Null for an expression that SQL can write by itself. */
    private @Nullable String nameOf(Expr node) {
        if (node instanceof Expr.Column column) {
            return column(column.position());
        }
        if (RowPlaces.isPlace(node)) {
            return nameOf(node.children().get(0));
        }
        if (node instanceof Expr.Subquery subquery) {
            Explainer inner = explainer.inside(operands(subquery.arguments()));
            String name = "Subquery " + explainer.nextSubquery();
            inputs.add(((Subplan) subquery.body()).explain(inner, name));
            return "(" + name + ")";
        }
        int argument = SubqueryState.indexOf(node);
        return argument >= 0 ? explainer.argument(argument) : null;
    }
}
