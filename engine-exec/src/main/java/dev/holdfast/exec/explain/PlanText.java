package dev.holdfast.exec.explain;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.AccessPath;
import dev.holdfast.exec.query.BagOperation;
import dev.holdfast.exec.query.Distinct;
import dev.holdfast.exec.query.EqualKeys;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Filter;
import dev.holdfast.exec.query.FunctionRows;
import dev.holdfast.exec.query.Generator;
import dev.holdfast.exec.query.Limit;
import dev.holdfast.exec.query.LockRows;
import dev.holdfast.exec.query.Materialized;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.query.Sort;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.query.aggregate.Aggregate;
import dev.holdfast.exec.query.join.FromClause;
import dev.holdfast.exec.query.join.Join;
import dev.holdfast.exec.query.join.JoinKind;
import dev.holdfast.exec.query.join.LateralJoin;
import dev.holdfast.exec.query.join.Placed;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Describes plans as an execution would run them, without reading a row. */
final class PlanText {
    private final QueryContext context;

    /** The text of the arguments of the subquery that is being described. */
    private final List<String> arguments;

    private final Map<Plan, Step> shared;
    private final AtomicInteger subqueries;

    PlanText(QueryContext context) {
        this(context, List.of(), new IdentityHashMap<>(), new AtomicInteger());
    }

    private PlanText(
            QueryContext context,
            List<String> arguments,
            Map<Plan, Step> shared,
            AtomicInteger subqueries) {
        this.context = context;
        this.arguments = arguments;
        this.shared = shared;
        this.subqueries = subqueries;
    }

    PlanText inside(List<String> innerArguments) {
        return new PlanText(context, innerArguments, shared, subqueries);
    }

    Catalog catalog() {
        return context.catalog();
    }

    String argument(int index) {
        return arguments.get(index);
    }

    int nextSubquery() {
        return subqueries.incrementAndGet();
    }

    Step of(Plan plan) {
        context.checkInterrupts();
        if (plan instanceof FromClause from) {
            return of(from.planned(context));
        } else if (plan instanceof Scan scan) {
            return scan(scan, scan.table().name());
        } else if (plan instanceof Placed placed) {
            return shifted(
                    placed.input() instanceof Scan scan
                            ? scan(scan, placed.alias())
                            : of(placed.input()),
                    placed.offset());
        } else if (plan instanceof Join join) {
            return join(join);
        } else if (plan instanceof LateralJoin join) {
            return lateral(join);
        } else if (plan instanceof Project project) {
            return project(project);
        } else if (plan instanceof Aggregate aggregate) {
            return aggregate(aggregate);
        } else if (plan instanceof Materialized with) {
            return with.isInlined() ? of(with.inputs().get(0)) : shared(with);
        }
        StepBuilder step = new StepBuilder(this);
        plan.inputs().forEach(input -> step.input(of(input)));
        return other(plan, step);
    }

    private Step other(Plan plan, StepBuilder step) {
        if (plan instanceof Filter filter) {
            return step.condition("Condition", filter.expressions()).build("Filter");
        } else if (plan instanceof Sort sort) {
            return step.detail(
                            "Key",
                            sort.keys().stream()
                                    .map(
                                            key ->
                                                    step.column(key.column())
                                                            + (key.descending() ? " DESC" : "")
                                                            + (key.nullsFirst() == key.descending()
                                                                    ? ""
                                                                    : key.nullsFirst()
                                                                            ? " NULLS FIRST"
                                                                            : " NULLS LAST"))
                                    .toList())
                    .build("Sort");
        } else if (plan instanceof Distinct distinct) {
            return step.detail("Key", distinct.keys().stream().map(step::column).toList())
                    .build("Distinct");
        } else if (plan instanceof Limit limit) {
            return step.detail("Offset", step.texts(unlessNull(limit.offset())))
                    .detail("Rows", step.texts(unlessNull(limit.count())))
                    .build("Limit");
        } else if (plan instanceof BagOperation operation) {
            return step.build(operation.intersect() ? "Intersect" : "Except");
        } else if (plan instanceof LockRows locking) {
            return step.detail(
                            "Tables",
                            locking.targets().stream()
                                    .map(target -> Names.quote(target.table().name()))
                                    .toList())
                    .build("Lock Rows");
        } else if (plan instanceof FunctionRows rows) {
            step.detail(
                    "Call",
                    rows.functions().stream()
                            .map(
                                    function ->
                                            function.name()
                                                    + "("
                                                    + String.join(
                                                            ", ", step.texts(function.arguments()))
                                                    + ")")
                            .toList());
            return step.naming(
                            numbered(
                                    Stream.concat(
                                                    rows.functions().stream().map(Generator::name),
                                                    Stream.of("ordinality"))
                                            .toList()))
                    .build("Function Scan");
        } else if (plan instanceof Values values) {
            step.detail(
                    "Computes",
                    step.texts(values.expressions().stream().filter(Exprs::hasSubquery).toList()));
            return step.naming(
                            numbered(
                                    IntStream.rangeClosed(1, values.types().size())
                                            .mapToObj(i -> "column" + i)
                                            .toList()))
                    .build(
                            "Values ("
                                    + values.rows().size()
                                    + (values.rows().size() == 1 ? " row)" : " rows)"));
        }
        return step.build(plan.getClass().getSimpleName());
    }

    private Step scan(Scan scan, String alias) {
        AccessPath path = new AccessPath(scan, context);
        StepBuilder step =
                new StepBuilder(this)
                        .naming(columnNames(scan.table(), alias))
                        .condition("Key", path.keyTerms())
                        .condition("Filter", List.of(path.remaining()));
        return step.build(
                reading(
                        !path.indexes().isEmpty()
                                ? "Index Lookup"
                                : path.keyTerms().isEmpty() ? "Scan" : "Hash Lookup",
                        scan.table(),
                        alias,
                        path.indexes()));
    }

    private Step join(Join join) {
        StepBuilder step = new StepBuilder(this).input(of(join.left().plan()));
        if (join.index() != null
                && join.right().plan() instanceof Placed placed
                && placed.input() instanceof Scan scan) {
            step.input(
                    shifted(
                            new Step(
                                    reading(
                                            "Index Lookup",
                                            scan.table(),
                                            placed.alias(),
                                            List.of(join.index())),
                                    List.of(),
                                    List.of(),
                                    columnNames(scan.table(), placed.alias())),
                            placed.offset()));
        } else {
            step.input(of(join.right().plan()));
        }
        EqualKeys keys = join.keys();
        String kind =
                join.kind() == JoinKind.INNER
                        ? ""
                        : join.kind().name().charAt(0)
                                + join.kind().name().substring(1).toLowerCase(Locale.ROOT)
                                + " ";
        return step.condition(
                        "Key",
                        IntStream.range(0, keys.left().size()).mapToObj(keys::equality).toList())
                .condition("Filter", keys.rest())
                .build(
                        (join.index() != null
                                        ? "Index "
                                        : keys.left().isEmpty() ? "Nested Loop " : "Hash ")
                                + kind
                                + "Join");
    }

    private Step lateral(LateralJoin join) {
        StepBuilder step = new StepBuilder(this).input(of(join.left()));
        return step.input(
                        shifted(
                                inside(join.arguments().stream().map(step::operand).toList())
                                        .of(join.right()),
                                join.offset()))
                .build(join.outer() ? "Lateral Left Join" : "Lateral Join");
    }

    /** A projection is shown only if it runs subqueries. */
    private Step project(Project project) {
        Step input = of(project.input());
        StepBuilder step = new StepBuilder(this).input(input);
        Map<Integer, String> names =
                numbered(project.values().stream().map(step::operand).toList());
        return (step.hasSubqueries() ? step.build("Compute") : input).naming(names);
    }

    private Step aggregate(Aggregate aggregate) {
        StepBuilder step = new StepBuilder(this).input(of(aggregate.input()));
        List<String> keys = aggregate.keys().stream().map(step::operand).toList();
        List<String> measures =
                aggregate.measures().stream()
                        .map(
                                measure ->
                                        measure.kind().name().toLowerCase(Locale.ROOT)
                                                + "("
                                                + (measure.distinct() ? "DISTINCT " : "")
                                                + (measure.arguments().isEmpty()
                                                        ? "*"
                                                        : String.join(
                                                                ", ",
                                                                step.texts(measure.arguments())))
                                                + ")"
                                                + (measure.filter().equals(Expr.Constant.TRUE)
                                                        ? ""
                                                        : " FILTER (WHERE "
                                                                + step.text(measure.filter())
                                                                + ")"))
                        .toList();
        return step.detail("Key", keys)
                .detail("Computes", measures)
                .build(keys.isEmpty() ? "Aggregate" : "Hash Aggregate")
                .naming(numbered(Stream.concat(keys.stream(), measures.stream()).toList()));
    }

    private Step shared(Materialized plan) {
        Step first = shared.get(plan);
        if (first != null) {
            return new Step(first.title() + " (again)", List.of(), List.of(), first.columns());
        }
        Step step =
                new StepBuilder(this)
                        .input(of(plan.inputs().get(0)))
                        .build("Materialized " + (shared.size() + 1));
        shared.put(plan, step);
        return step;
    }

    private static String reading(String how, TableDef table, String alias, List<Index> indexes) {
        return how
                + " on "
                + Names.quote(table.name())
                + (alias.isEmpty() || alias.equals(table.name()) ? "" : " " + Names.quote(alias))
                + (indexes.isEmpty() ? "" : " using ")
                + indexes.stream()
                        .map(index -> Names.quote(indexName(table, index.id())))
                        .collect(Collectors.joining(", "));
    }

    /** A foreign key's own index goes by the key's name. */
    private static String indexName(TableDef table, int storeId) {
        return Stream.concat(
                        table.indexes().stream()
                                .filter(index -> index.storeId() == storeId)
                                .map(IndexDef::name),
                        table.constraints().stream()
                                .filter(
                                        constraint ->
                                                constraint.rule() instanceof Rule.ForeignKey key
                                                        && key.storeId() == storeId)
                                .map(ConstraintDef::name))
                .findFirst()
                .orElse("?");
    }

    private static Map<Integer, String> columnNames(TableDef table, String alias) {
        return table.columns().stream()
                .collect(
                        Collectors.toMap(
                                ColumnDef::id,
                                column ->
                                        Names.quote(alias.isEmpty() ? table.name() : alias)
                                                + "."
                                                + Names.quote(column.name())));
    }

    private static Step shifted(Step step, int offset) {
        return step.naming(
                step.columns().entrySet().stream()
                        .collect(
                                Collectors.toMap(
                                        entry -> entry.getKey() + offset, Map.Entry::getValue)));
    }

    private static Map<Integer, String> numbered(List<String> names) {
        return IntStream.range(0, names.size())
                .boxed()
                .collect(Collectors.toMap(i -> i, names::get));
    }

    private static List<Expr> unlessNull(Expr value) {
        return value instanceof Expr.Constant constant && constant.value() == null
                ? List.of()
                : List.of(value);
    }
}
