package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.Collections;
import java.util.List;

/** An ordinary function in FROM, as a set of one value. */
public record SingleValue(String name, Expr value) implements Generator {
    @Override
    public SqlType type() {
        return value.type();
    }

    @Override
    public List<Expr> arguments() {
        return List.of(value);
    }

    @Override
    public Generator with(List<Expr> arguments) {
        return new SingleValue(name, arguments.get(0));
    }

    @Override
    public Filler start(QueryContext context) {
        return Filler.of(Collections.singletonList(Interpreter.valueOf(value, context)).iterator());
    }
}
