package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.RecursiveUnion;
import dev.holdfast.exec.query.WorkTable;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.CommonTable;
import dev.holdfast.sql.bind.scope.Correlation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Binds a query of WITH RECURSIVE, which may or may not read itself. */
final class RecursionBinder {
    private final QuerySyntax.NamedQuery entry;
    private final String name;

    /** What the query's own name stands for while its recursive term is bound. */
    private CommonTable.@Nullable Rows workTable;

    private boolean isUnion;
    private int reads;

    RecursionBinder(QuerySyntax.NamedQuery entry) {
        this.entry = entry;
        this.name = entry.alias().name();
    }

    boolean isRecursive() {
        return reads > 0;
    }

    /**
     * Answers the query's reference to itself. The one that is allowed has been found beforehand,
     * so any other is in an expression.
     */
    CommonTable.Rows workTable() {
        if (!isUnion) {
            throw SqlState.INVALID_RECURSION.error(
                    "recursive query \""
                            + name
                            + "\" does not have the form non-recursive-term UNION [ALL] recursive-term");
        }
        if (workTable == null || ++reads > 1) {
            throw SelfReferences.misplaced(name, "within a subquery");
        }
        return workTable;
    }

    QueryBinder.Bound bind(QuerySyntax query, BindContext binding) {
        QuerySyntax body = query instanceof QuerySyntax.With with ? with.query() : query;
        if (!((body instanceof QuerySyntax.Ordered ordered ? ordered.query() : body)
                        instanceof QuerySyntax.SetOperation union
                && union.operator() == QuerySyntax.SetOperator.UNION)) {
            return new QueryBinder(binding).bind(query);
        }
        isUnion = true;
        if (SelfReferences.in(query, name, null).isEmpty()) {
            return new QueryBinder(binding).bind(query);
        }
        if (body instanceof QuerySyntax.Ordered ordered) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    (!ordered.order().isEmpty()
                                    ? "ORDER BY"
                                    : ordered.offset() != null
                                            ? "OFFSET"
                                            : ordered.limit() != null
                                                    ? "LIMIT"
                                                    : "FOR UPDATE/SHARE")
                            + " in a recursive query is not implemented");
        }
        int last = union.operands().size() - 1;
        QuerySyntax seed =
                last == 1
                        ? union.operands().get(0)
                        : new QuerySyntax.SetOperation(
                                union.operator(), union.all(), union.operands().subList(0, last));
        SelfReferences.in(seed, name, "within its non-recursive term");
        BindContext inside =
                query instanceof QuerySyntax.With with
                        ? WithBinder.nested(with.tables(), binding)
                        : binding;
        return union(seed, union.operands().get(last), !union.all(), inside);
    }

    private QueryBinder.Bound union(
            QuerySyntax seedSyntax, QuerySyntax stepSyntax, boolean distinct, BindContext binding) {
        Coercions coercions = new Coercions(binding);
        UnprojectedQuery first = new QueryBinder(binding).operand(seedSyntax);
        List<String> names = FromItem.renamed("WITH query", first.names(), entry.alias());
        int ownColumns = names.size();
        QuerySyntax recursiveTerm = stepSyntax;
        if (entry.search() != null || entry.cycle() != null) {
            SearchAndCycle clauses = new SearchAndCycle(entry, names);
            first = new QueryBinder(binding).operand(clauses.seed(seedSyntax));
            recursiveTerm = clauses.step(stepSyntax);
            names = clauses.allColumns();
        }
        Plan seed = first.project((column, value) -> coercions.known(value));
        WorkTable work = new WorkTable(name, names, seed.types(), ownColumns);

        Correlation correlation = new Correlation(new QueryScope("WITH", List.of(), binding));
        correlation.capture(new Expr.Constant(WorkTable.RUN.type(), null));
        BindContext inside = binding.within(binding.environment().inside(correlation));
        workTable = CommonTable.Rows.of(names, work, 0, inside.environment());
        UnprojectedQuery second = new QueryBinder(inside).operand(recursiveTerm);
        if (second.values().size() != names.size()) {
            throw SqlState.SYNTAX_ERROR.error(
                    "each UNION query must have the same number of columns");
        }
        List<List<Expr>> columns =
                SetOperationBinder.columns(
                        List.of(Exprs.columnsOf(seed.types()), second.values()),
                        value -> value,
                        "UNION",
                        binding);
        Plan step =
                second.project(
                        (column, value) ->
                                asInSeed(
                                        columns.get(column).get(1),
                                        seed.types().get(column),
                                        column));
        if (distinct) {
            columns.forEach(column -> Ordering.comparable(column.get(0)));
        }
        return new QueryBinder.Bound(
                new RecursiveUnion(
                        seed, step, List.copyOf(correlation.arguments()), work, distinct),
                names);
    }

    /** The recursive term was bound to the seed's types, so the union must not widen them. */
    private Expr asInSeed(Expr value, SqlType type, int column) {
        // Each casts to the other implicitly, so PostgreSQL keeps the type that comes first.
        boolean staysVarchar =
                value.type().equals(SqlType.TEXT) && type.toString().equals("character varying");
        if (!staysVarchar && !value.type().toString().equals(type.toString())) {
            throw SqlState.DATATYPE_MISMATCH
                    .error(
                            "recursive query \""
                                    + name
                                    + "\" column "
                                    + (column + 1)
                                    + " has type "
                                    + type
                                    + " in non-recursive term but type "
                                    + value.type()
                                    + " overall")
                    .withHint("Cast the output of the non-recursive term to the correct type.");
        }
        return value.type().equals(type) ? value : new Expr.Cast(value, type, false);
    }
}
