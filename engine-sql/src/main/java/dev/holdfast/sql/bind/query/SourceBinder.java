package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.SystemView;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.catalog.CatalogScan;
import dev.holdfast.exec.expr.function.SequenceFunctions;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Values;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.CommonTable;
import dev.holdfast.sql.bind.scope.Correlation;
import dev.holdfast.sql.bind.scope.QueryEnvironment;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.parse.Parser;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the rows and the column names of one FROM item that is no join. */
final class SourceBinder {
    /** {@code positions} says which of the plan's columns have the {@code names}. */
    record Rows(
            Plan plan,
            String name,
            List<String> names,
            List<Integer> positions,
            List<Expr> arguments,
            @Nullable TableDef table,
            boolean stored) {
        static Rows leading(
                Plan plan, String name, List<String> names, List<Expr> arguments, boolean stored) {
            return new Rows(
                    plan,
                    name,
                    names,
                    IntStream.range(0, names.size()).boxed().toList(),
                    arguments,
                    null,
                    stored);
        }
    }

    private final BindContext binding;
    private final QueryEnvironment environment;

    SourceBinder(BindContext binding) {
        this.binding = binding;
        this.environment = binding.environment();
    }

    Rows named(Name name) {
        CommonTable common = environment.commonTable(name);
        if (common != null) {
            return binding.complexity().nested(() -> read(common));
        }
        ViewDef.Input frozen = environment.pinned(Definition.NameSpace.RELATION, name);
        Definition found = binding.require(name, Definition.class, "table");
        Rows rows = relation(found);
        if (found instanceof TableDef table && table.isPartitioned() && name.only()) {
            rows =
                    new Rows(
                            rows.plan.where(Expr.Constant.FALSE),
                            rows.name,
                            rows.names,
                            rows.positions,
                            List.of(),
                            table,
                            true);
        }
        if (frozen == null) {
            String key = QueryEnvironment.key(Definition.NameSpace.RELATION, name);
            binding.dependencies()
                    .addColumns(new ViewDef.Input(key, found.oid(), rows.names, rows.positions));
            return rows;
        }
        // A view knows its inputs by the names, and with the columns, that they had when it was
        // made.
        List<Integer> kept = frozen.positions().stream().filter(rows.positions::contains).toList();
        return new Rows(
                rows.plan,
                name.name(),
                kept.stream()
                        .map(position -> frozen.names().get(frozen.positions().indexOf(position)))
                        .toList(),
                kept,
                List.of(),
                rows.table,
                rows.stored);
    }

    private Rows read(CommonTable table) {
        CommonTable.Rows rows = table.rows().get();
        binding.complexity().deepen(rows.depth());
        return Rows.leading(rows.read(environment), table.name(), rows.columns(), List.of(), false);
    }

    /** {@code before} has the items to its left. */
    Rows subquery(QuerySyntax.QuerySource source, Scope before) {
        Correlation correlation = new Correlation(before);
        QueryBinder.Bound query =
                new QueryBinder(
                                source.lateral()
                                        ? binding.within(environment.inside(correlation))
                                        : binding)
                        .bind(source.query());
        return Rows.leading(
                query.plan(),
                "unnamed_subquery",
                query.names(),
                List.copyOf(correlation.arguments()),
                !(source.query() instanceof QuerySyntax.ValuesList));
    }

    /** The rows that a statement may change. Those of a view have no ids. */
    Rows target(TableDef table) {
        if (!binding.isView(table)) {
            return table(table);
        }
        return relation(binding.catalog().get(table.oid()));
    }

    private Rows table(TableDef table) {
        return new Rows(
                binding.rowsOf(table),
                table.name(),
                table.columns().stream().map(ColumnDef::name).toList(),
                table.columns().stream().map(ColumnDef::id).toList(),
                List.of(),
                table,
                true);
    }

    private Rows relation(Definition found) {
        if (found instanceof TableDef table) {
            return table(table);
        }
        if (found instanceof SystemView view) {
            // The text of a view finds whichever columns it found when it was made.
            List<Integer> ids =
                    binding.environment().view() != null
                            ? view.storedColumns().stream().map(ColumnDef::id).toList()
                            : binding.isExact() ? view.exactOrder() : view.order();
            return new Rows(
                    new CatalogScan(view, binding.hasCatalogTypes()),
                    view.name(),
                    ids.stream().map(id -> view.storedColumns().get(id).name()).toList(),
                    ids,
                    List.of(),
                    null,
                    true);
        }
        if (found instanceof ViewDef view) {
            BindContext inside =
                    binding.searching(view.searchPath()).within(environment.inside(view));
            QuerySyntax query = (QuerySyntax) Parser.parse(view.text(), false).statements().get(0);
            Plan plan = new QueryBinder(inside).bind(query).plan();
            return Rows.leading(plan, view.name(), view.columnNames(), List.of(), true);
        }
        if (found instanceof SequenceDef sequence) {
            return sequence(sequence);
        }
        throw SqlState.WRONG_OBJECT_TYPE
                .error("\"" + found.name() + "\" is a " + found.kindName() + ", not a table")
                .withName(found.name());
    }

    /** No values are logged ahead, so {@code log_cnt} is 0. */
    private Rows sequence(SequenceDef sequence) {
        List<Expr> oid = List.of(new Expr.Constant(SqlType.INTEGER, sequence.oid()));
        FunctionRegistry functions = binding.catalog().functions();
        List<Expr> row =
                List.of(
                        new Expr.Call(
                                functions.named(SequenceFunctions.VALUE).get(0),
                                oid,
                                SqlType.BIGINT),
                        new Expr.Constant(SqlType.BIGINT, 0L),
                        new Expr.Call(
                                functions.named(SequenceFunctions.IS_CALLED).get(0),
                                oid,
                                SqlType.BOOLEAN));
        return Rows.leading(
                new Project(Values.ONE_EMPTY_ROW, row),
                sequence.name(),
                List.of("last_value", "log_cnt", "is_called"),
                List.of(),
                true);
    }
}
