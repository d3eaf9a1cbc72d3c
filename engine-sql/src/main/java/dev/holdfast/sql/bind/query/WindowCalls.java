package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.query.window.Window;
import dev.holdfast.exec.query.window.WindowCall;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * The window calls of a SELECT, which run after any grouping. Those that order their rows alike
 * share one sort.
 */
final class WindowCalls {
    private final List<Window> windows = new ArrayList<>();

    /**
     * The columns that stand for the calls while the SELECT is bound, in the order of the results.
     */
    private final List<Expr> placeholders = new ArrayList<>();

    /** Restates an expression over the rows that the windows read. */
    private final UnaryOperator<Expr> below;

    WindowCalls(Map<WindowBinder.Bound, Expr> calls, UnaryOperator<Expr> below) {
        this.below = below;
        List<WindowBinder.Order> orders =
                calls.keySet().stream().map(WindowBinder.Bound::order).distinct().toList();
        // The first window runs last, so that the rows come out in its order, as they mostly do in
        // PostgreSQL.
        for (int i = orders.size() - 1; i >= 0; i--) {
            WindowBinder.Order order = orders.get(i);
            List<WindowCall> sharing = new ArrayList<>();
            calls.forEach(
                    (call, placeholder) -> {
                        if (call.order().equals(order)) {
                            sharing.add(call.call().map(below));
                            placeholders.add(placeholder);
                        }
                    });
            windows.add(
                    new Window(
                            Values.ONE_EMPTY_ROW,
                            order.keys().stream().map(below).toList(),
                            order.order(),
                            List.copyOf(sharing)));
        }
    }

    /** Restates an expression over rows in which the calls' results start at {@code width}. */
    Expr restate(Expr value, int width) {
        return SetReturningCalls.restate(value, placeholders, width, below);
    }

    Plan over(Plan rows) {
        Plan plan = rows;
        for (Window window : windows) {
            plan = new Window(plan, window.keys(), window.order(), window.calls());
        }
        return plan;
    }
}
