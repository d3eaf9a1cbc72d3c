package dev.holdfast.sql.routine.frame;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.CallArguments;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.RoutineBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A bound CALL. As a command it only computes the arguments, as one row: the procedure then runs
 * outside any statement, so that each of its own is checked by itself, and so that it can commit.
 *
 * @param outputArguments for each output, the position of its argument as written, or -1
 */
public record BoundCall(Expr.Call call, List<Integer> outputArguments) implements Command {
    public static BoundCall of(Syntax.Call written, BindContext binding) {
        RoutineBinder.Procedure bound =
                new RoutineBinder(binding)
                        .procedure(
                                written.name(),
                                CallArguments.bind(
                                        written,
                                        new ExpressionBinder(
                                                binding, Scope.empty("CALL argument"))));
        List<RoutineDef.Parameter> parameters =
                RoutineDef.calledBy(bound.call(), binding.catalog()).parameters();
        for (int i = 0; i < parameters.size(); i++) {
            // The argument for an output is not evaluated, but a client must be told its type.
            int source = bound.sources().get(i);
            if (source >= 0
                    && source < written.arguments().size()
                    && written.arguments().get(source) instanceof Syntax.Parameter parameter
                    && !parameters.get(i).mode().isInput()
                    && binding.variables() == null) {
                binding.inferParameter(
                        parameter.number(),
                        bound.call()
                                .type()
                                .fieldType(
                                        (int)
                                                parameters.stream()
                                                        .limit(i)
                                                        .filter(
                                                                earlier ->
                                                                        earlier.mode().isOutput())
                                                        .count())
                                .unbounded());
            }
        }
        return new BoundCall(
                bound.call(),
                IntStream.range(0, parameters.size())
                        .filter(i -> parameters.get(i).mode().isOutput())
                        .mapToObj(bound.sources()::get)
                        .toList());
    }

    @Override
    public Result run(WriteContext context) {
        List<Expr> values = call.arguments().stream().map(Exprs::unbounded).toList();
        return new Query(
                        new Project(Values.ONE_EMPTY_ROW, values),
                        Collections.nCopies(values.size(), "argument"),
                        true)
                .run(context);
    }
}
