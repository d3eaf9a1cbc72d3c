package dev.holdfast.exec.expr.compile;

import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;

/** Writes a subclass of {@code T} in this package. The JVM unloads it with its one instance. */
final class HiddenClass<T> {
    private final Class<T> parent;
    private final Class<?>[] parameters;
    private final ClassWriter writer = new FrameComputingWriter();

    /** {@code parameters} are those of the parent's constructor. */
    HiddenClass(Class<T> parent, Class<?>... parameters) {
        this.parent = parent;
        this.parameters = parameters;
        Type type = Type.getType(parent);
        writer.visit(
                Opcodes.V17,
                Opcodes.ACC_FINAL,
                type.getInternalName() + "Of",
                null,
                type.getInternalName(),
                null);
        Method method =
                new Method(
                        "<init>",
                        Type.VOID_TYPE,
                        Arrays.stream(parameters).map(Type::getType).toArray(Type[]::new));
        GeneratorAdapter constructor = new GeneratorAdapter(0, method, null, null, writer);
        constructor.loadThis();
        constructor.loadArgs();
        constructor.invokeConstructor(type, method);
        constructor.returnValue();
        constructor.endMethod();
    }

    GeneratorAdapter override(Method method) {
        return new GeneratorAdapter(Opcodes.ACC_PUBLIC, method, null, null, writer);
    }

    T newInstance(Object... arguments) {
        try {
            Class<?> hidden =
                    MethodHandles.lookup()
                            .defineHiddenClass(writer.toByteArray(), true)
                            .lookupClass();
            return parent.cast(hidden.getDeclaredConstructor(parameters).newInstance(arguments));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot load a generated " + parent.getSimpleName(), e);
        }
    }

    /**
     * A local that may hold two classes is declared Object, so no class need be loaded to merge
     * them.
     */
    private static final class FrameComputingWriter extends ClassWriter {
        FrameComputingWriter() {
            super(COMPUTE_FRAMES);
        }

        @Override
        protected String getCommonSuperClass(String first, String second) {
            return Type.getInternalName(Object.class);
        }
    }
}
