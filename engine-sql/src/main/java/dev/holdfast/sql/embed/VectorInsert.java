package dev.holdfast.sql.embed;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.dml.Insert;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.sql.session.StatementDescription;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Runs a one-row INSERT for many sets of arguments as one statement, where that stores and refuses
 * what running it for each set would.
 */
public final class VectorInsert {
    private static final Result NOT_APPLICABLE = Result.of("");

    private VectorInsert() {}

    /** A first look, at the text alone. */
    public static boolean mayApply(Prepared statement) {
        return statement.statement() instanceof ChangeSyntax.InsertInto insert
                && insert.source() instanceof QuerySyntax.ValuesList;
    }

    /** Null, with nothing done, if the entries must run one by one. */
    public static @Nullable Result run(
            SqlSession session, Prepared statement, List<List<Argument>> entries) {
        List<SqlType> given = commonTypes(entries, statement.parameterCount());
        if (given == null) {
            return null;
        }
        Result result =
                session.execute(
                        binding ->
                                overEntries(
                                        StatementDescription.of(
                                                binding.catalog(),
                                                session.settings(),
                                                statement,
                                                given),
                                        entries));
        return result.equals(NOT_APPLICABLE) ? null : result;
    }

    private static Command overEntries(StatementDescription bound, List<List<Argument>> entries) {
        int parameters = bound.parameterTypes().size();
        if (bound.command() instanceof Insert insert
                && insert.source() instanceof Values values
                && values.rows().size() == 1
                && judgesRowsInOrder(insert.table())
                && returnsOnlyItsRow(insert.returning())
                && values.rows().get(0).stream().allMatch(cell -> isRowLocal(cell, parameters))) {
            List<Expr> cells =
                    values.rows().get(0).stream().map(VectorInsert::overColumns).toList();
            Plan rows = new Project(new Entries(bound.parameterTypes(), entries), cells);
            return new Insert(insert.table(), insert.given(), rows, insert.returning());
        }
        return context -> NOT_APPLICABLE;
    }

    /** Null if some parameter has values of two types. */
    private static @Nullable List<SqlType> commonTypes(List<List<Argument>> entries, int width) {
        SqlType[] types = new SqlType[width];
        for (List<Argument> entry : entries) {
            for (int i = 0; i < width; i++) {
                Argument argument = entry.get(i);
                if (argument.value() == null) {
                    continue;
                }
                if (types[i] == null) {
                    types[i] = argument.type();
                } else if (!types[i].equals(argument.type())) {
                    return null;
                }
            }
        }
        return Arrays.stream(types)
                .map(type -> Objects.requireNonNullElse(type, SqlType.UNKNOWN))
                .toList();
    }

    /**
     * Within one statement a row may refer to a later row of its own table, which an entry may not.
     */
    private static boolean judgesRowsInOrder(TableDef table) {
        return table.constraints().stream()
                .map(ConstraintDef::rule)
                .allMatch(
                        rule ->
                                rule instanceof Rule.NotNull
                                        || rule instanceof Rule.Check
                                        || rule instanceof Rule.Key
                                        || (rule instanceof Rule.ForeignKey key
                                                && key.parentOid() != table.oid()));
    }

    private static boolean returnsOnlyItsRow(@Nullable Returning returning) {
        Predicate<Expr> outside =
                node -> node instanceof Expr.Parameter || node instanceof Expr.Subquery;
        return returning == null
                || returning.values().stream()
                        .noneMatch(value -> value.isVolatile() || value.contains(outside));
    }

    /** Whether a value is the same whatever the entries before it did. */
    private static boolean isRowLocal(Expr cell, int parameters) {
        return !cell.isVolatile()
                && !cell.contains(
                        node ->
                                !(node instanceof Expr.Constant
                                        || node instanceof Expr.Cast
                                        || node instanceof Expr.Call
                                        || (node instanceof Expr.Parameter parameter
                                                && parameter.number() < parameters)));
    }

    private static Expr overColumns(Expr cell) {
        return cell.rewrite(
                node ->
                        node instanceof Expr.Parameter parameter
                                ? new Expr.Column(parameter.number(), parameter.type())
                                : node);
    }

    /** The arguments as rows, with a column for each parameter. */
    private record Entries(List<SqlType> types, List<List<Argument>> entries) implements Plan {
        @Override
        public Operator open(QueryContext context, BitSet needed) {
            Batch batch =
                    Batch.of(0, types.stream().map(context.arena()::vector).toArray(Vector[]::new));
            return new Operator() {
                private int from;

                @Override
                public @Nullable Batch next() {
                    int size = Math.min(Batch.DEFAULT_ROWS, entries.size() - from);
                    for (int column = 0; column < types.size(); column++) {
                        Vector values = batch.column(column).reserve(size);
                        for (int row = 0; row < size; row++) {
                            Argument argument = entries.get(from + row).get(column);
                            values.set(row, argument.valueAs(values.type(), context.zone()));
                        }
                    }
                    from += size;
                    return size == 0 ? null : batch.resize(size);
                }
            };
        }
    }
}
