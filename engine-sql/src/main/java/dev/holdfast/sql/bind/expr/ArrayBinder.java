package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.query.Exprs;
import java.util.ArrayList;
import java.util.List;

/** Binds array constructors and subscripts. */
record ArrayBinder(Coercions coercions, Overloads overloads) {
    /** The name of the function behind {@code ARRAY[...]}. */
    static final String CONSTRUCTOR = "ARRAY";

    Expr construct(List<Expr> elements) {
        if (elements.isEmpty()) {
            throw SqlState.INDETERMINATE_DATATYPE
                    .error("cannot determine type of empty array")
                    .withHint(
                            "Explicitly cast to the desired type, for example ARRAY[]::integer[].");
        }
        List<Expr> unified = coercions.unify(elements, CONSTRUCTOR);
        SqlType type = SqlType.arrayOf(unified.get(0).type().unbounded());
        return new Expr.Call(overloads.named(CONSTRUCTOR).get(0), unified, type);
    }

    /** A constructor under a cast, which gives each element its type. */
    Expr construct(List<Expr> elements, SqlType type) {
        SqlType element = type.element().unbounded();
        return coercions.cast(
                elements.isEmpty()
                        ? new Expr.Constant(type.unbounded(), List.of())
                        : construct(
                                elements.stream()
                                        .map(each -> coercions.cast(requireScalar(each), element))
                                        .toList()),
                type);
    }

    /** One subscript gives an element, and two give a slice. */
    Expr subscript(Expr container, List<Expr> subscripts) {
        if (container.type().kind() == TypeKind.JSONB && subscripts.size() == 1) {
            return overloads.call(
                    "jsonb_extract_path",
                    List.of(container, coercions.toKind(subscripts.get(0), SqlType.TEXT)));
        }
        if (!container.type().isArray() && !container.type().kind().isVector()) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "cannot subscript type "
                            + container.type().unbounded()
                            + " because it does not support subscripting");
        }
        List<Expr> arguments = new ArrayList<>(List.of(container));
        subscripts.forEach(
                subscript ->
                        arguments.add(
                                coercions.argument(subscript, SqlType.INTEGER, "a subscript")));
        return overloads.call(subscripts.size() == 1 ? "[]" : "[:]", arguments);
    }

    private static Expr requireScalar(Expr element) {
        if (element.type().isArray()) {
            throw ArrayValues.multidimensional();
        }
        return element;
    }

    /** The array with another value at one subscript, or with others in the slice between two. */
    Expr assign(Expr array, String column, List<Expr> subscripts, Expr value) {
        if (array.type().kind().isVector()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "assignment to a subscript of " + array.type() + " is not supported");
        }
        if (array.type().kind() == TypeKind.JSONB) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "a jsonb value has subscripts, but no slices or fields");
        }
        List<Expr> arguments = new ArrayList<>(subscript(array, subscripts).children());
        SqlType type = array.type().unbounded();
        SqlType wanted = subscripts.size() == 1 ? type.element().unbounded() : type;
        arguments.add(
                Exprs.unbounded(
                        coercions.toKind(coercions.assignable(value, column, wanted), wanted)));
        return new Expr.Call(
                overloads.named(subscripts.size() == 1 ? "[]=" : "[:]=").get(0),
                List.copyOf(arguments),
                type);
    }

    /** The jsonb value with another at the end of some subscripts. */
    Expr assignJsonb(Expr document, String column, List<Expr> subscripts, Expr value) {
        List<Expr> arguments = new ArrayList<>(List.of(document));
        arguments.add(
                coercions.toKind(
                        coercions.assignable(value, column, SqlType.JSONB), SqlType.JSONB));
        for (Expr subscript : subscripts) {
            arguments.add(
                    subscript.type().kind().isInteger()
                            ? coercions.toKind(subscript, SqlType.INTEGER)
                            : jsonbKey(subscript));
        }
        return new Expr.Call(
                overloads.named("JSONB WITH").get(0), List.copyOf(arguments), SqlType.JSONB);
    }

    private Expr jsonbKey(Expr subscript) {
        if (!Casts.allows(subscript.type(), SqlType.TEXT, Casts.Place.IMPLICIT)) {
            throw SqlState.DATATYPE_MISMATCH
                    .error("subscript type " + subscript.type().unbounded() + " is not supported")
                    .withHint("A jsonb subscript must be an integer or text.");
        }
        return coercions.toKind(subscript, SqlType.TEXT);
    }
}
