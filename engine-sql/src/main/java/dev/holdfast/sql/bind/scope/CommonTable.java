package dev.holdfast.sql.bind.scope;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.exec.command.ChangeInWith;
import dev.holdfast.exec.context.SubqueryState;
import dev.holdfast.exec.query.Materialized;
import dev.holdfast.exec.query.OuterPlan;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.RecursiveUnion;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An entry of WITH, and through {@code earlier} those that it may hide.
 *
 * @param rows called for each reader. Under WITH RECURSIVE the first call may bind the entry.
 */
public record CommonTable(String name, Supplier<Rows> rows, @Nullable CommonTable earlier) {
    /**
     * What a reader gets.
     *
     * @param depth the levels that the plan adds to the reader's
     * @param level the subquery in which the plan was bound, whose {@code arguments} it may read
     */
    public record Rows(
            List<String> columns,
            Plan plan,
            int depth,
            @Nullable Correlation level,
            List<Expr> arguments) {
        /** Rows that have just been bound in an environment. */
        public static Rows of(
                List<String> columns, Plan plan, int depth, QueryEnvironment environment) {
            Correlation level = environment.outer();
            List<Expr> given = level == null ? List.of() : level.arguments();
            return new Rows(
                    columns,
                    plan,
                    depth,
                    level,
                    IntStream.range(0, given.size())
                            .<Expr>mapToObj(i -> SubqueryState.reference(i, given.get(i).type()))
                            .toList());
        }

        public Plan read(QueryEnvironment environment) {
            Correlation reader = environment.outer();
            if (plan instanceof ChangeInWith change) {
                change.requireReturning();
            } else if (plan instanceof Materialized shared) {
                shared.addReader();
                // A subquery may run many times, and should not repeat a recursion each time.
                if (level != reader && shared.input() instanceof RecursiveUnion) {
                    shared.addReader();
                }
            } else if (reader != null && level != reader) {
                return new OuterPlan(
                        plan,
                        arguments.stream()
                                .map(argument -> reader.captureFrom(level, argument))
                                .toList());
            }
            return plan;
        }
    }
}
