package dev.holdfast.exec.expr.compile;

import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.Implementation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Writes the body of a kernel's method, in terms of operands. */
final class Code {
    private static final int INPUT = 0;
    private static final int OUTPUT = 1;
    private static final int CONTEXT = 2;

    /** What callers write is a handful of instructions, in the order in which they run. */
    final GeneratorAdapter asm;

    /** The row being computed. */
    final int row;

    private final List<Object> constants = new ArrayList<>();

    /** How many scratch slices the code uses. They are made once per batch, in {@link #slices}. */
    private int sliceCount;

    final int slices;

    /** Whether the code may be that of an {@link OverflowRetryKernel}. */
    final boolean mayRetry;

    private boolean checksOverflow;

    Code(GeneratorAdapter asm, boolean mayRetry) {
        this.mayRetry = mayRetry;
        this.asm = asm;
        this.row = asm.newLocal(Type.INT_TYPE);
        this.slices = asm.newLocal(Type.getType(Slice[].class));
    }

    Object[] constants() {
        return constants.toArray();
    }

    int sliceCount() {
        return sliceCount;
    }

    void loadInput() {
        asm.loadArg(INPUT);
    }

    void loadOutput() {
        asm.loadArg(OUTPUT);
    }

    void loadContext() {
        asm.loadArg(CONTEXT);
    }

    void loadConstant(Object value, Class<?> as) {
        asm.loadThis();
        asm.getField(Type.getType(Kernel.class), "constants", Type.getType(Object[].class));
        asm.push(constants.size());
        asm.arrayLoad(Type.getType(Object.class));
        asm.checkCast(Type.getType(as));
        constants.add(value);
    }

    /** Pushes a slice that no other part of the expression uses. */
    void loadScratchSlice() {
        asm.loadLocal(slices);
        asm.push(sliceCount++);
        asm.arrayLoad(Type.getType(Slice.class));
    }

    /** Calls the one method of {@code owner} that has this name. */
    void call(Class<?> owner, String name) {
        List<Method> named =
                Arrays.stream(owner.getDeclaredMethods())
                        .filter(
                                method ->
                                        method.getName().equals(name)
                                                && !Modifier.isPrivate(method.getModifiers()))
                        .toList();
        if (named.size() != 1) {
            throw new IllegalArgumentException(
                    owner + " has " + named.size() + " methods named " + name);
        }
        call(named.get(0));
    }

    void call(Method method) {
        Class<?> owner = method.getDeclaringClass();
        int opcode =
                Modifier.isStatic(method.getModifiers())
                        ? Opcodes.INVOKESTATIC
                        : owner.isInterface() ? Opcodes.INVOKEINTERFACE : Opcodes.INVOKEVIRTUAL;
        asm.visitMethodInsn(
                opcode,
                Type.getInternalName(owner),
                method.getName(),
                Type.getMethodDescriptor(method),
                owner.isInterface());
    }

    void support(String name) {
        call(KernelSupport.class, name);
    }

    /** Calls a method of {@link KernelSupport} that throws if its result overflows. */
    void callChecked(String name) {
        checksOverflow = true;
        support(name);
    }

    boolean checksOverflow() {
        return checksOverflow;
    }

    void whileRowBelow(int limit, Runnable body) {
        Label done = asm.newLabel();
        Label test = asm.mark();
        asm.loadLocal(row);
        asm.loadLocal(limit);
        asm.ifICmp(GeneratorAdapter.GE, done);
        body.run();
        asm.goTo(test);
        asm.mark(done);
    }

    void op(int opcode) {
        asm.visitInsn(opcode);
    }

    /** Negates the truth value on the stack. */
    void not() {
        asm.push(1);
        op(Opcodes.IXOR);
    }

    /** Pops a value into a new local. */
    int save(Type type) {
        int local = asm.newLocal(type);
        asm.storeLocal(local);
        return local;
    }

    int saveInt() {
        return save(Type.INT_TYPE);
    }

    int newFlag(boolean set) {
        asm.push(set);
        return saveInt();
    }

    /** Pops a value that is NULL when the local {@code isNull} says so. */
    Operand save(SqlType type, Carrier carrier, int isNull) {
        return new Operand(type, carrier, save(carrier.type()), isNull);
    }

    /** A new operand that is NULL until it is assigned. */
    Operand newNull(SqlType type, Carrier carrier) {
        op(
                switch (carrier) {
                    case BOOLEAN, INT -> Opcodes.ICONST_0;
                    case LONG, SCALED -> Opcodes.LCONST_0;
                    case FLOAT -> Opcodes.FCONST_0;
                    case DOUBLE -> Opcodes.DCONST_0;
                    case SLICE, OBJECT -> Opcodes.ACONST_NULL;
                });
        return new Operand(type, carrier, save(carrier.type()), newFlag(true));
    }

    /** Pops a value that is not NULL into an operand from {@link #newNull}. */
    void assign(Operand target) {
        asm.storeLocal(target.value());
        asm.push(0);
        asm.storeLocal(target.isNull());
    }

    /**
     * As {@link #assign}, for a value in carrier {@code from} that is NULL if it is a null
     * reference.
     */
    void assignNullable(Operand target, Carrier from) {
        if (from.isPrimitive()) {
            assign(target);
            return;
        }
        Label done = asm.newLabel();
        int value = save(from.type());
        asm.loadLocal(value);
        asm.ifNull(done);
        load(new Operand(target.type(), from, value, Operand.NEVER_NULL), target.carrier());
        assign(target);
        asm.mark(done);
    }

    void loadIsNull(Operand operand) {
        if (operand.isNullable()) {
            asm.loadLocal(operand.isNull());
        } else {
            asm.push(0);
        }
    }

    /** A local that says whether either operand is NULL. */
    int eitherNull(Operand left, Operand right) {
        if (!left.isNullable() || !right.isNullable()) {
            return left.isNullable() ? left.isNull() : right.isNull();
        }
        loadIsNull(left);
        loadIsNull(right);
        op(Opcodes.IOR);
        return saveInt();
    }

    /** Pushes whether a boolean operand is exactly {@code truth}, and so not NULL. */
    void loadIs(Operand operand, boolean truth) {
        asm.loadLocal(operand.value());
        if (!truth) {
            not();
        }
        if (operand.isNullable()) {
            asm.loadLocal(operand.isNull());
            not();
            op(Opcodes.IAND);
        }
    }

    /** Runs {@code body} only for rows in which no operand is NULL. */
    void unlessNull(List<Operand> operands, Runnable body) {
        Label skip = asm.newLabel();
        for (Operand operand : operands) {
            if (operand.isNullable()) {
                asm.loadLocal(operand.isNull());
                asm.ifZCmp(GeneratorAdapter.NE, skip);
            }
        }
        body.run();
        asm.mark(skip);
    }

    /** Pushes an operand's value in another carrier. A reference must not be NULL. */
    void load(Operand operand, Carrier as) {
        asm.loadLocal(operand.value());
        Carrier from = operand.carrier();
        if (from == as) {
            return;
        }
        if (from == Carrier.SCALED) {
            asm.push(operand.type().scale());
            support("inflate");
        } else if (from == Carrier.SLICE) {
            call(Slice.class, operand.type().kind() == TypeKind.BYTEA ? "toBytes" : "toString");
        } else if (as == Carrier.OBJECT) {
            asm.valueOf(from.type());
        } else if (as == Carrier.SLICE) {
            call(Implementation.class, "toSlice");
        } else if (from == Carrier.OBJECT) {
            asm.unbox(as.type());
        } else if (from != Carrier.BOOLEAN || as != Carrier.INT) {
            asm.cast(from.type(), as.type());
        }
    }
}
