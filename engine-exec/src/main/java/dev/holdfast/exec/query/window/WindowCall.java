package dev.holdfast.exec.query.window;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.function.BuiltInAggregates;
import dev.holdfast.exec.query.ExplainNode;
import dev.holdfast.exec.query.aggregate.AggregateCall;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * One call over a window, of a window function or of an aggregate without DISTINCT and ORDER BY.
 */
public record WindowCall(AggregateCall call, boolean ignoreNulls, Frame frame) {
    /** The same call over other expressions. */
    public WindowCall map(UnaryOperator<Expr> rule) {
        return new WindowCall(call.map(rule), ignoreNulls, frame);
    }

    /** What is computed for each row: the arguments, and then the filter if there is one. */
    List<Expr> inputs() {
        return call.filter().equals(Expr.Constant.TRUE) ? call.arguments() : call.expressions();
    }

    String text(ExplainNode node) {
        return (call.arguments().isEmpty() && isWindowFunction()
                        ? call.name() + "()"
                        : call.text(node))
                + (ignoreNulls ? " IGNORE NULLS" : "")
                + (frame.equals(Frame.DEFAULT) ? "" : " " + frame.text(node));
    }

    WindowFunction open(
            WindowRows rows, Vector[] inputs, FrameCursor frames, QueryContext context) {
        if (!isWindowFunction()) {
            return new FrameAggregate(call, rows, inputs, frames, context);
        }
        return call.arguments().isEmpty() || call.name().equals("ntile")
                ? new Ranking(call.name(), rows, inputs)
                : new Navigation(this, rows, inputs, frames, context);
    }

    private boolean isWindowFunction() {
        return call.function().body() == BuiltInAggregates.Form.WINDOW;
    }
}
