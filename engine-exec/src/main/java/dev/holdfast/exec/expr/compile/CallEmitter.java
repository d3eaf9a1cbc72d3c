package dev.holdfast.exec.expr.compile;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.Implementation;
import dev.holdfast.exec.expr.function.IntegerFunctions;
import dev.holdfast.exec.expr.function.NumericFunctions;
import dev.holdfast.exec.expr.function.QuantifiedFunctions;
import java.math.BigDecimal;
import java.util.List;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Emits calls of functions, and casts. */
final class CallEmitter {
    private final Code code;
    private final ScaledEmitter scaled;

    CallEmitter(Code code) {
        this.code = code;
        this.scaled = new ScaledEmitter(code);
    }

    Operand call(Expr.Call call, List<Operand> arguments) {
        Operand shortcut =
                arguments.size() == 2
                        ? scaled.arithmetic(
                                call.function().name(), arguments.get(0), arguments.get(1))
                        : null;
        if (shortcut != null) {
            return shortcut;
        }
        Implementation implementation = Implementation.of(call.function());
        Operand result = code.newNull(call.type(), Carrier.of(call.type()));
        if (implementation.isGeneric()) {
            loadGenericArguments(call, arguments);
            code.call(implementation.method());
            code.assignNullable(result, Carrier.OBJECT);
        } else {
            code.unlessNull(
                    arguments, () -> callUnlessNaN(call, implementation, arguments, result));
        }
        return result;
    }

    /** A call for which {@link QuantifiedFunctions#hasFixedArray} holds. */
    Operand overFixedArray(Expr.Call call, Operand value) {
        code.op(Opcodes.ACONST_NULL);
        int boxed = code.save(Carrier.OBJECT.type());
        code.unlessNull(
                List.of(value),
                () -> {
                    code.load(value, Carrier.OBJECT);
                    code.asm.storeLocal(boxed);
                });
        Operand result = code.newNull(call.type(), Carrier.of(call.type()));
        code.loadContext();
        code.loadConstant(call, Expr.Call.class);
        code.asm.loadLocal(boxed);
        code.call(QuantifiedFunctions.class, "overFixedArray");
        code.assignNullable(result, Carrier.OBJECT);
        return result;
    }

    Operand cast(Expr.Cast cast, Operand operand) {
        TypeKind from = operand.type().kind();
        SqlType to = cast.type();
        Operand shortcut = to.kind() == TypeKind.NUMERIC ? scaled.cast(operand, to) : null;
        if (shortcut != null) {
            return shortcut;
        }
        boolean text =
                from.isText()
                        && to.kind().isText()
                        && to.kind() != TypeKind.NAME
                        && !to.isBounded();
        if ((from == to.kind() && !to.isBounded() && !to.isArray())
                || (text && from != TypeKind.CHAR)) {
            return operand.as(to);
        }
        Operand result = code.newNull(to, Carrier.of(to));
        code.unlessNull(
                List.of(operand),
                () -> {
                    if (text) {
                        code.load(operand, Carrier.SLICE);
                        code.loadScratchSlice();
                        code.support("withoutPadding");
                        code.assign(result);
                    } else if ((from.isInteger()
                                    && to.kind().isNumber()
                                    && to.kind() != TypeKind.NUMERIC)
                            || (from == TypeKind.BOOLEAN && to.kind().isInteger())) {
                        castInteger(operand, result);
                    } else {
                        code.load(operand, Carrier.OBJECT);
                        code.loadConstant(cast, Expr.Cast.class);
                        code.loadContext();
                        code.support("convert");
                        code.assignNullable(result, Carrier.OBJECT);
                    }
                });
        return result;
    }

    private void castInteger(Operand operand, Operand result) {
        if (result.carrier() == Carrier.INT) {
            code.load(operand, Carrier.LONG);
            code.call(
                    IntegerFunctions.class,
                    result.type().kind() == TypeKind.SMALLINT ? "toSmallint" : "toInteger");
        } else {
            code.load(operand, result.carrier());
        }
        code.assign(result);
    }

    private void callUnlessNaN(
            Expr.Call call,
            Implementation implementation,
            List<Operand> arguments,
            Operand result) {
        Label nan = code.asm.newLabel();
        boolean possible = false;
        for (int i = 0; i < arguments.size(); i++) {
            if (implementation.argumentType(i) == BigDecimal.class
                    && arguments.get(i).carrier() == Carrier.OBJECT) {
                code.load(arguments.get(i), Carrier.OBJECT);
                code.call(NumericNaN.class, "is");
                code.asm.ifZCmp(GeneratorAdapter.NE, nan);
                possible = true;
            }
        }
        callDirect(implementation, arguments, result);
        if (possible) {
            Label done = code.asm.newLabel();
            code.asm.goTo(done);
            code.asm.mark(nan);
            loadGenericArguments(call, arguments);
            code.call(NumericFunctions.class, "ofNaN");
            code.assignNullable(result, Carrier.OBJECT);
            code.asm.mark(done);
        }
    }

    private void callDirect(
            Implementation implementation, List<Operand> arguments, Operand result) {
        if (implementation.takesContext()) {
            code.loadContext();
        }
        for (int i = 0; i < arguments.size(); i++) {
            Class<?> java = implementation.argumentType(i);
            code.load(arguments.get(i), Carrier.of(java));
            if (Carrier.of(java) == Carrier.OBJECT) {
                code.asm.checkCast(Type.getType(java));
            }
        }
        if (implementation.buildsSlice()) {
            code.loadScratchSlice();
        }
        code.call(implementation.method());
        code.assignNullable(result, Carrier.of(implementation.method().getReturnType()));
    }

    private void loadGenericArguments(Expr.Call call, List<Operand> arguments) {
        code.asm.push(arguments.size());
        code.asm.newArray(Carrier.OBJECT.type());
        int boxed = code.save(Type.getType(Object[].class));
        for (int i = 0; i < arguments.size(); i++) {
            int index = i;
            code.unlessNull(
                    List.of(arguments.get(index)),
                    () -> {
                        code.asm.loadLocal(boxed);
                        code.asm.push(index);
                        code.load(arguments.get(index), Carrier.OBJECT);
                        code.op(Opcodes.AASTORE);
                    });
        }
        code.loadContext();
        code.loadConstant(call, Expr.Call.class);
        code.asm.loadLocal(boxed);
    }
}
