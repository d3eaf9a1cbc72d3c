package dev.holdfast.exec.explain;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.assertion.AssertionPlan;
import dev.holdfast.exec.command.ChangeInWith;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.command.WithChanges;
import dev.holdfast.exec.dml.Delete;
import dev.holdfast.exec.dml.Insert;
import dev.holdfast.exec.dml.Merge;
import dev.holdfast.exec.dml.Update;
import dev.holdfast.exec.dml.Upsert;
import dev.holdfast.exec.dml.ViewChange;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.exec.query.ExplainNode;
import dev.holdfast.exec.query.Explainer;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Describes a query or a change, and runs neither. */
public record Explain(Command statement) implements Command {
    public static final List<String> COLUMN_NAMES = List.of("QUERY PLAN");

    @Override
    public Result run(WriteContext context) {
        CheckList checks = new CheckList(context.catalog(), context.assertions());
        List<String> lines = new ArrayList<>();
        describe(statement, new Explainer(context), checks).print("", lines);
        if (!(statement instanceof Query)) {
            List<String> rules = checks.lines();
            lines.add(rules.isEmpty() ? "Checks: none" : "Checks:");
            rules.forEach(rule -> lines.add("  " + rule));
        }
        return result(lines, context);
    }

    /**
     * Says for each of an assertion's tables how much a change of it checks, and shows the plan of
     * that check.
     */
    public static Result assertion(AssertionPlan plan, WriteContext context) {
        List<String> lines =
                new ArrayList<>(List.of("Assertion " + Names.quote(plan.assertion().name())));
        for (int oid : plan.tables()) {
            TableDef table = context.catalog().table(oid);
            lines.add("  On " + Names.quote(table.name()) + ": " + plan.describe(table));
        }
        new Explainer(context).explain(plan.keyed()).print("  ", lines);
        return result(lines, context);
    }

    private static Result result(List<String> lines, WriteContext context) {
        Values rows =
                new Values(
                        List.of(SqlType.TEXT),
                        lines.stream()
                                .map(line -> List.<Expr>of(new Expr.Constant(SqlType.TEXT, line)))
                                .toList());
        return new Result(
                "EXPLAIN",
                0,
                new Cursor(context, COLUMN_NAMES, rows.types(), rows.openAll(context)));
    }

    private static ExplainNode describe(Command statement, Explainer explainer, CheckList checks) {
        if (statement instanceof WithChanges with) {
            ExplainNode node = explainer.node("With Changes", List.of());
            Consumer<ChangeInWith> add =
                    entry ->
                            node.input(
                                    describe(entry.change(), explainer, checks)
                                            .detail("Name", List.of(Names.quote(entry.name()))));
            with.before().forEach(add);
            node.input(describe(with.main(), explainer, checks));
            with.after().forEach(add);
            return node;
        } else if (statement instanceof Query query) {
            return explainer.explain(query.plan());
        } else if (statement instanceof Insert insert) {
            checks.insert(insert.table());
            return explainer.node(title("Insert", insert.table()), List.of(insert.source()));
        } else if (statement instanceof Update update) {
            checks.update(update.table(), update.set());
            ExplainNode node =
                    explainer.node(title("Update", update.table()), List.of(update.source()));
            List<String> assignments = new ArrayList<>();
            for (int i = 0; i < update.set().columns().size(); i++) {
                String column = Names.quote(update.set().columns().get(i).name());
                assignments.add(column + " = " + node.text(update.set().values().get(i)));
            }
            return node.detail("Set", assignments);
        } else if (statement instanceof Delete delete) {
            checks.delete(delete.table());
            return explainer.node(title("Delete", delete.table()), List.of(delete.source()));
        } else if (statement instanceof ViewChange change) {
            return explainer.node(
                    title("Instead of " + change.action(), change.view()),
                    List.of(change.source()));
        } else if (statement instanceof Upsert upsert) {
            checks.insert(upsert.table());
            if (upsert.set() != null) {
                checks.update(upsert.table(), upsert.set());
            }
            List<String> arbiters =
                    upsert.arbiters().stream()
                            .map(oid -> Names.quote(upsert.table().index(oid).name()))
                            .toList();
            return explainer
                    .node(title("Insert", upsert.table()), List.of(upsert.source()))
                    .detail(
                            "On conflict",
                            List.of(upsert.set() == null ? "DO NOTHING" : "DO UPDATE"))
                    .detail("Arbiters", arbiters);
        } else if (statement instanceof Merge merge) {
            merge.clauses().forEach(clause -> checks.merge(merge.table(), clause));
            Stream<Plan> inputs =
                    Stream.concat(Stream.of(merge.joined()), Stream.ofNullable(merge.targets()));
            return explainer.node(title("Merge", merge.table()), inputs.toList());
        }
        throw SqlState.FEATURE_NOT_SUPPORTED.error("EXPLAIN of this statement is not supported");
    }

    private static String title(String verb, TableDef table) {
        return verb + " on " + Names.quote(table.name());
    }
}
