package dev.holdfast.exec.query.aggregate;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate that a user defined, bound for one call. Its functions read the state and then the
 * arguments as {@link Expr.Shared} values.
 *
 * @param strict whether the transition passes over rows with a NULL. Without an initial state, the
 *     first row's value is then the state.
 */
public record UserAggregate(Expr.Constant initial, Expr transition, boolean strict, Expr finish)
        implements Accumulator.Factory {
    @Override
    public Accumulator create(AggregateCall call, QueryContext context, Arena arena) {
        return new States(call.arguments(), context);
    }

    private final class States implements Accumulator {
        private final List<Expr> arguments;
        private final QueryContext context;
        private final Interpreter interpreter;
        private final List<@Nullable Object> states = new ArrayList<>();
        private final BitSet started = new BitSet();

        States(List<Expr> arguments, QueryContext context) {
            this.arguments = arguments;
            this.context = context;
            this.interpreter = new Interpreter(context, new Batch(0));
        }

        @Override
        public void extend(int groups) {
            while (states.size() < groups) {
                states.add(initial.value());
            }
        }

        @Override
        public void add(Batch input, int[] groups) {
            context.checkInterrupts();
            for (int row = 0; row < input.size(); row++) {
                int group = groups[row];
                List<@Nullable Object> values = new ArrayList<>(arguments.size() + 1);
                values.add(states.get(group));
                for (int i = 0; i < arguments.size(); i++) {
                    values.add(input.column(i).get(row));
                }
                if (strict && values.lastIndexOf(null) > 0) {
                    continue;
                }
                if (!strict || values.get(0) != null) {
                    states.set(group, interpreter.evaluate(transition, values));
                } else if (initial.value() == null && !started.get(group)) {
                    states.set(group, values.get(1));
                }
                started.set(group);
            }
        }

        @Override
        public void write(int group, Vector into, int row) {
            into.set(
                    row,
                    interpreter.evaluate(finish, Collections.singletonList(states.get(group))));
        }
    }
}
