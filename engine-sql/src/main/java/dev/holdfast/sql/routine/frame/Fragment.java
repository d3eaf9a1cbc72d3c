package dev.holdfast.sql.routine.frame;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.exec.expr.eval.Inliner;
import dev.holdfast.exec.query.Limit;
import dev.holdfast.exec.query.RowByRow;
import dev.holdfast.sql.ast.CopySyntax;
import dev.holdfast.sql.ast.DdlSyntax;
import dev.holdfast.sql.ast.ObjectSyntax;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Requirement;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.VariableNames;
import dev.holdfast.sql.bind.Binder;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.QueryEnvironment;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.parse.Parser;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One piece of SQL in a routine: a statement, or an expression in the form of a query. It is bound
 * at its first use, and again when the catalog, the settings or the types of its variables have
 * changed.
 */
public final class Fragment {
    /** An expression over variables, bound without a query. */
    public record Simple(Expr expr, VariableReads reads) {}

    private record Bound<T>(Catalog catalog, Settings settings, VariableReads reads, T result) {
        boolean holds(Catalog now, Frame frame) {
            return catalog == now
                    && settings.equals(frame.runner.settings())
                    && reads.fit(frame.types);
        }
    }

    private final String text;
    private final VariableNames names;

    /** Null if the session's setting decides. */
    private final PlSyntax.@Nullable Preference preference;

    private final @Nullable ViewDef pinned;
    private @Nullable Statement statement;
    private List<Requirement> requirements = List.of();
    private @Nullable Bound<Command> command;

    /** Empty if it takes a query. */
    private @Nullable Bound<Optional<Expr>> expression;

    /** {@code pinned} says what its names stood for when a standard body was made. */
    public Fragment(
            String text,
            VariableNames names,
            PlSyntax.@Nullable Preference preference,
            @Nullable ViewDef pinned) {
        this.text = text;
        this.names = names;
        this.preference = preference;
        this.pinned = pinned;
    }

    /** A statement that is parsed already, and whose variables have numbers for names. */
    public Fragment(Statement statement, List<Requirement> requirements, VariableNames names) {
        this("", names, PlSyntax.Preference.USE_COLUMN, null);
        this.statement = statement;
        this.requirements = requirements;
    }

    public Statement statement() {
        if (statement == null) {
            Parser.Parsed parsed = Parser.parse(text, false);
            statement = parsed.statements().get(0);
            requirements = parsed.requirements().get(0);
        }
        return statement;
    }

    /** Runs it as a statement. The caller closes the result. */
    public Rows run(Frame frame) {
        return run(frame, Long.MAX_VALUE);
    }

    /**
     * The same for a caller that takes only so many rows. A query has no effects for the others.
     */
    public Rows run(Frame frame, long wanted) {
        return frame.runner.run(
                statement(),
                new Command.Source() {
                    private VariableReads reads = VariableReads.NONE;

                    @Override
                    public Command bind(Catalog catalog) {
                        Bound<Command> bound = command(frame, catalog);
                        reads = bound.reads;
                        return wanted < Long.MAX_VALUE
                                        && bound.result instanceof Query query
                                        && query.writes()
                                ? new Query(
                                        new Limit(
                                                query.plan(),
                                                new Expr.Constant(SqlType.BIGINT, null),
                                                new Expr.Constant(SqlType.BIGINT, wanted)),
                                        query.names(),
                                        true)
                                : bound.result;
                    }

                    @Override
                    public List<@Nullable Object> parameters() {
                        return reads.values(frame.values);
                    }
                });
    }

    /** Its one value, whose type is then {@link Frame#valueType}. */
    public @Nullable Object value(Frame frame) {
        Bound<Optional<Expr>> bound = expression(frame);
        if (bound.result.isPresent()) {
            return frame.evaluate(bound.result.get(), bound.reads);
        }
        try (Rows rows = run(frame, 2)) {
            if (rows.type().fields().size() != 1) {
                throw SqlState.SYNTAX_ERROR.error(
                        "query returned " + rows.type().fields().size() + " columns");
            }
            RowValue row = rows.next();
            if (rows.next() != null) {
                throw SqlState.CARDINALITY_VIOLATION.error("query returned more than one row");
            }
            frame.setValueType(rows.type().fieldType(0));
            return row == null ? null : row.get(0);
        }
    }

    /** Whether {@link #value} would need no query. */
    public boolean isSimple(Frame frame) {
        return expression(frame).result.isPresent();
    }

    /**
     * Binds it as one expression without subqueries, over variables of these types. Null if it is
     * not one.
     */
    public @Nullable Simple simple(BindContext outside, SqlType[] types) {
        if (!(statement() instanceof QuerySyntax.Select select)
                || select.items().size() != 1
                || select.items().get(0).value() instanceof Syntax.Star
                || !isExpressionList(select)) {
            return null;
        }
        FragmentBinder variables = variables(types, outside.settings());
        try {
            return new Simple(
                    new ExpressionBinder(binding(outside, variables), Scope.empty("SELECT"))
                            .bind(select.items().get(0).value()),
                    variables.reads());
        } catch (SqlException needsQuery) {
            // If it is wrong as a query too, binding it as one will say so.
            return null;
        }
    }

    /** Whether it is a SELECT with nothing but its list. */
    public static boolean isExpressionList(Statement statement) {
        return statement instanceof QuerySyntax.Select select
                && select.equals(
                        new QuerySyntax.Select(
                                null, select.items(), List.of(), null, List.of(), null, List.of()));
    }

    public FragmentBinder variables(SqlType[] types, Settings settings) {
        String chosen = settings.texts().getOrDefault("plpgsql.variable_conflict", "");
        return new FragmentBinder(
                names,
                preference != null
                        ? preference
                        : chosen.equalsIgnoreCase("use_column")
                                ? PlSyntax.Preference.USE_COLUMN
                                : chosen.equalsIgnoreCase("use_variable")
                                        ? PlSyntax.Preference.USE_VARIABLE
                                        : PlSyntax.Preference.ERROR,
                types);
    }

    /** As in PostgreSQL, only queries, changes, calls and CREATE TABLE AS see variables. */
    public BindContext binding(BindContext outside, FragmentBinder variables) {
        if ((statement() instanceof DdlSyntax && ObjectSyntax.queryOf(statement()) == null)
                || statement() instanceof CopySyntax) {
            return outside;
        }
        return (pinned == null
                        ? outside
                        : outside.searching(pinned.searchPath())
                                .within(QueryEnvironment.none().inside(pinned)))
                .seeing(variables);
    }

    private Bound<Command> command(Frame frame, Catalog catalog) {
        Bound<Command> known = command;
        if (known == null || !known.holds(catalog, frame)) {
            FragmentBinder variables = variables(frame.types.clone(), frame.runner.settings());
            BindContext binding = binding(frame.binding(catalog), variables);
            // DDL is bound as it runs, but the variables that its query reads are needed now.
            QuerySyntax query = ObjectSyntax.queryOf(statement());
            if (query != null) {
                Binder.bind(query, binding);
            }
            Command bound =
                    frame.runner.routines().host().command(statement(), requirements, binding);
            known = new Bound<>(catalog, frame.runner.settings(), variables.reads(), bound);
            command = known;
        }
        return known;
    }

    private Bound<Optional<Expr>> expression(Frame frame) {
        Catalog catalog = frame.catalog();
        Bound<Optional<Expr>> known = expression;
        if (known == null || !known.holds(catalog, frame)) {
            Settings settings = frame.runner.settings();
            Simple simple = simple(frame.binding(catalog), frame.types);
            Optional<Expr> inlined =
                    Optional.ofNullable(simple)
                            .map(
                                    found ->
                                            new Inliner(
                                                            found.expr,
                                                            call ->
                                                                    frame.runner
                                                                            .routines()
                                                                            .expressionOf(
                                                                                    call, catalog,
                                                                                    settings))
                                                    .result());
            known =
                    new Bound<>(
                            catalog,
                            settings,
                            simple == null ? VariableReads.NONE : simple.reads,
                            inlined.filter(expr -> !expr.contains(Fragment::needsStatement)));
            expression = known;
        }
        return known;
    }

    private static boolean needsStatement(Expr node) {
        return RowByRow.hasEffect(node) && !RoutineReference.isCall(node);
    }
}
