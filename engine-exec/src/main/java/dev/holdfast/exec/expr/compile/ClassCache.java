package dev.holdfast.exec.expr.compile;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * Keeps generated code for all databases of the JVM, since code that was used before has been
 * through the JIT already.
 */
final class ClassCache<K, V> {
    private static final int CAPACITY = 512;

    private final Map<K, V> generated = new ConcurrentHashMap<>();
    private final Function<K, V> generator;

    ClassCache(Function<K, V> generator) {
        this.generator = generator;
    }

    V get(K source) {
        if (generated.size() > CAPACITY) {
            generated.clear();
        }
        return generated.computeIfAbsent(source, generator);
    }
}
