package dev.holdfast.catalog.expr;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The stored form of an expression: each node's children, then its tag and its own fields. */
public final class ExprCodec {
    private static final int CONSTANT = 1;
    private static final int COLUMN = 2;
    private static final int CALL = 3;
    private static final int CAST = 4;
    private static final int COMPARE = 5;
    private static final int IN = 6;
    private static final int LOGIC = 7;
    private static final int NOT = 8;
    private static final int IS_NULL = 9;
    private static final int CASE = 10;
    private static final int COALESCE = 11;
    private static final int LET = 12;
    private static final int SHARED = 13;

    private static final int ROUTINE_CALL = 20;

    private ExprCodec() {}

    public static void write(Expr expr, ByteWriter out) {
        out.writeInt(expr.children().size());
        expr.children().forEach(child -> write(child, out));
        out.writeType(expr.type());
        if (expr instanceof Expr.Constant constant) {
            out.writeByte(CONSTANT);
            out.writeValue(constant.type(), constant.value());
        } else if (expr instanceof Expr.Column column) {
            out.writeByte(COLUMN);
            out.writeInt(column.position());
        } else if (expr instanceof Expr.Shared shared) {
            out.writeByte(SHARED);
            out.writeInt(shared.index());
        } else if (expr instanceof Expr.Call call
                && call.function().body() instanceof RoutineReference routine) {
            out.markBeyondFormat1();
            out.writeByte(ROUTINE_CALL);
            out.writeInt(routine.oid());
            out.writeString(call.function().volatility().name());
        } else if (expr instanceof Expr.Call call) {
            out.writeByte(CALL);
            String signature = call.function().signature();
            if (!Format1Functions.includes(signature)) {
                out.markBeyondFormat1();
            }
            out.writeString(signature);
        } else if (expr instanceof Expr.Cast cast) {
            out.writeByte(CAST);
            out.writeBoolean(cast.explicit());
        } else if (expr instanceof Expr.Compare compare) {
            out.writeByte(COMPARE);
            out.writeString(compare.operator().symbol());
        } else if (expr instanceof Expr.Logic logic) {
            out.writeByte(LOGIC);
            out.writeBoolean(logic.and());
        } else if (expr instanceof Expr.In) {
            out.writeByte(IN);
        } else if (expr instanceof Expr.Not) {
            out.writeByte(NOT);
        } else if (expr instanceof Expr.IsNull) {
            out.writeByte(IS_NULL);
        } else if (expr instanceof Expr.Case) {
            out.writeByte(CASE);
        } else if (expr instanceof Expr.Coalesce) {
            out.writeByte(COALESCE);
        } else if (expr instanceof Expr.Let) {
            out.writeByte(LET);
        } else {
            throw new IllegalArgumentException("cannot be stored: " + expr);
        }
    }

    public static Expr read(ByteReader in, FunctionRegistry functions) {
        Expr[] parts = new Expr[in.readInt()];
        Arrays.setAll(parts, i -> read(in, functions));
        List<Expr> children = List.of(parts);
        SqlType type = in.readType();
        int tag = in.readByte();
        return switch (tag) {
            case CONSTANT -> new Expr.Constant(type, in.readValue(type));
            case COLUMN -> new Expr.Column(in.readInt(), type);
            case CALL -> new Expr.Call(functions.withSignature(in.readString()), children, type);
            case ROUTINE_CALL ->
                    new Expr.Call(
                            RoutineReference.function(
                                    in.readInt(), SqlFunction.Volatility.valueOf(in.readString())),
                            children,
                            type);
            case CAST -> new Expr.Cast(parts[0], type, in.readBoolean());
            case COMPARE ->
                    new Expr.Compare(
                            Objects.requireNonNull(Comparison.ofSymbol(in.readString())),
                            parts[0],
                            parts[1]);
            case IN -> new Expr.In(parts[0], children.subList(1, parts.length));
            case LOGIC -> new Expr.Logic(in.readBoolean(), children);
            case LET ->
                    new Expr.Let(children.subList(0, parts.length - 1), parts[parts.length - 1]);
            case SHARED -> new Expr.Shared(in.readInt(), type);
            case NOT -> new Expr.Not(parts[0]);
            case IS_NULL -> new Expr.IsNull(parts[0]);
            case CASE -> new Expr.Case(children, type);
            case COALESCE -> new Expr.Coalesce(children, type);
            default ->
                    throw SqlState.DATA_CORRUPTED.error(
                            "the catalog holds an unknown kind of expression, " + tag);
        };
    }

    public static void writeOptional(@Nullable Expr expr, ByteWriter out) {
        out.writeBoolean(expr != null);
        if (expr != null) {
            write(expr, out);
        }
    }

    public static @Nullable Expr readOptional(ByteReader in, FunctionRegistry functions) {
        return in.readBoolean() ? read(in, functions) : null;
    }
}
