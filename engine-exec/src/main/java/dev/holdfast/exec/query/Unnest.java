package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.Iterator;
import java.util.List;

/** The elements of an array. */
public record Unnest(Expr array) implements Generator {
    @Override
    public String name() {
        return "unnest";
    }

    @Override
    public SqlType type() {
        return array.type().element().unbounded();
    }

    @Override
    public List<Expr> arguments() {
        return List.of(array);
    }

    @Override
    public Generator with(List<Expr> arguments) {
        return new Unnest(arguments.get(0));
    }

    @Override
    public Filler start(QueryContext context) {
        Iterator<?> elements =
                (Interpreter.valueOf(array, context) instanceof List<?> list ? list : List.of())
                        .iterator();
        return (into, room) -> {
            int size = 0;
            while (size < room && elements.hasNext()) {
                into.reserve(size + 1).set(size++, elements.next());
            }
            return size;
        };
    }
}
