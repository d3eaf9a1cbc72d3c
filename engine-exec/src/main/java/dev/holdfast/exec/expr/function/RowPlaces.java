package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.table.RowIds;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Tid;
import dev.holdfast.core.type.TypeKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The value of {@code ctid}. It is not immutable, since a row may move, and so nothing that is
 * stored can read it.
 */
public final class RowPlaces {
    private static final SqlFunction CTID =
            BuiltInFunctions.declare(
                    "CTID(int4) tid",
                    SqlFunction.Volatility.STABLE,
                    new JavaMethod(RowPlaces.class, "place"));

    private RowPlaces() {}

    public static Expr of(Expr rowId) {
        return new Expr.Call(CTID, List.of(rowId), SqlType.of(TypeKind.TID));
    }

    public static boolean isPlace(Expr expr) {
        return expr instanceof Expr.Call call && call.function().equals(CTID);
    }

    public static @Nullable Object place(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return values[0] instanceof Integer row
                ? new Tid(row / RowIds.BLOCK_SLOTS, row % RowIds.BLOCK_SLOTS + 1)
                : null;
    }
}
