package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Building rows, and taking them apart. */
public final class RowFunctions {
    private static final SqlFunction ROW = declare("ROW(any...) record", "row");
    private static final SqlFunction FIELD = declare("FIELD OF(record,int4) any", "fieldValue");

    private RowFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.all().add(ROW);
        family.all().add(FIELD);
        family.immutable("IS NULL(record) bool", "allNull");
        family.immutable("IS NOT NULL(record) bool", "noneNull");
    }

    /** A row of values that already obey the types of its fields. */
    public static Expr construct(List<Expr> fields, SqlType type) {
        return new Expr.Call(ROW, List.copyOf(fields), type);
    }

    /** An anonymous record. */
    public static Expr construct(List<Expr> values, IntFunction<String> names) {
        List<Composite.Field> fields = new ArrayList<>();
        for (Expr value : values) {
            fields.add(new Composite.Field(names.apply(fields.size()), value.type().unbounded()));
        }
        return construct(values, SqlType.of(new Composite(null, List.copyOf(fields))));
    }

    public static boolean isConstructor(Expr expr) {
        return expr instanceof Expr.Call call && call.function().equals(ROW);
    }

    public static boolean isField(Expr expr) {
        return expr instanceof Expr.Call call && call.function().equals(FIELD);
    }

    /** The name of the field that an expression selects, if it {@link #isField}. */
    public static String fieldName(Expr selection) {
        Object position = ((Expr.Constant) selection.children().get(1)).value();
        return selection
                .children()
                .get(0)
                .type()
                .fields()
                .get((Integer) Objects.requireNonNull(position))
                .name();
    }

    public static Expr field(Expr row, int position) {
        if (isConstructor(row) && position < row.children().size()) {
            return row.children().get(position);
        }
        SqlType type = row.type().fieldType(position).unbounded();
        return new Expr.Call(
                FIELD,
                List.of(row, new Expr.Constant(SqlType.INTEGER, position)),
                type.equals(SqlType.UNKNOWN) ? SqlType.TEXT : type);
    }

    /** Every field, or the value itself if it is no row. */
    public static List<Expr> fields(Expr row) {
        return row.type().isRecord()
                ? IntStream.range(0, row.type().fields().size())
                        .mapToObj(i -> field(row, i))
                        .toList()
                : List.of(row);
    }

    public static Object row(EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return new RowValue(
                Arrays.<@Nullable Object>asList(
                        Arrays.copyOf(values, call.type().fields().size())));
    }

    public static @Nullable Object fieldValue(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return values[0] instanceof RowValue row && values[1] instanceof Integer position
                ? row.get(position)
                : null;
    }

    public static Object allNull(EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return !(values[0] instanceof RowValue row)
                || row.fields().stream().allMatch(Objects::isNull);
    }

    public static Object noneNull(EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return values[0] instanceof RowValue row
                && row.fields().stream().allMatch(Objects::nonNull);
    }

    private static SqlFunction declare(String declaration, String method) {
        return BuiltInFunctions.declare(
                declaration,
                SqlFunction.Volatility.IMMUTABLE,
                new JavaMethod(RowFunctions.class, method));
    }
}
