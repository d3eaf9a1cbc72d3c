package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.List;

/** A call of a function that returns its rows as a list. */
public record ListedRows(String name, Expr.Call call) implements Generator {
    @Override
    public boolean isVolatile() {
        return call.isVolatile();
    }

    @Override
    public SqlType type() {
        return call.type();
    }

    @Override
    public List<Expr> arguments() {
        return call.arguments();
    }

    @Override
    public Generator with(List<Expr> arguments) {
        return new ListedRows(name, new Expr.Call(call.function(), arguments, call.type()));
    }

    @Override
    public Filler start(QueryContext context) {
        return Filler.of(
                (Interpreter.valueOf(call, context) instanceof List<?> list ? list : List.of())
                        .iterator());
    }
}
