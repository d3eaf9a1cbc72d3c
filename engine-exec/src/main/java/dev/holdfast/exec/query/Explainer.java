package dev.holdfast.exec.query;

import dev.holdfast.exec.context.QueryContext;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** What the plans of one statement share while they describe themselves for EXPLAIN. */
public final class Explainer {
    private final QueryContext context;

    /** The text of the arguments of the subquery that is being described. */
    private final List<String> arguments;

    private final IdentityHashMap<Plan, ExplainNode> materialized;
    private final AtomicInteger subqueries;

    public Explainer(QueryContext context) {
        this.context = context;
        this.arguments = List.of();
        this.materialized = new IdentityHashMap<>();
        this.subqueries = new AtomicInteger();
    }

    private Explainer(Explainer outer, List<String> arguments) {
        this.context = outer.context;
        this.arguments = arguments;
        this.materialized = outer.materialized;
        this.subqueries = outer.subqueries;
    }

    /** The explainer for a subquery whose arguments have these texts. */
    public Explainer inside(List<String> innerArguments) {
        return new Explainer(this, innerArguments);
    }

    public QueryContext context() {
        return context;
    }

    public ExplainNode explain(Plan plan) {
        context.checkInterrupts();
        return plan.explain(this);
    }

    /** Starts a node, with the descriptions of some plans as its first inputs. */
    public ExplainNode node(String title, List<Plan> inputs) {
        ExplainNode node = new ExplainNode(this, title);
        inputs.forEach(input -> node.input(explain(input)));
        return node;
    }

    /** Describes a shared plan in full at its first use, and refers to that afterwards. */
    ExplainNode once(Materialized plan) {
        ExplainNode node = materialized.get(plan);
        if (node != null) {
            return node.again();
        }
        // Those within it take their numbers first.
        ExplainNode input = explain(plan.input());
        node = new ExplainNode(this, "Materialized " + (materialized.size() + 1)).input(input);
        materialized.put(plan, node);
        return node;
    }

    String argument(int index) {
        return arguments.get(index);
    }

    int nextSubquery() {
        return subqueries.incrementAndGet();
    }
}
