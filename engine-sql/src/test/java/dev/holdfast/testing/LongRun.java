package dev.holdfast.testing;

import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropertyAttributes;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;

/** With {@code -Dholdfast.long=true}, a property makes many more tries, from a new seed. */
public final class LongRun implements AroundPropertyHook {
    /**
     * How many times its usual work a random test does: {@code holdfast.longFactor} in a long run,
     * and else 1.
     */
    public static final int FACTOR =
            Boolean.getBoolean("holdfast.long") ? Integer.getInteger("holdfast.longFactor", 50) : 1;

    @Override
    public PropertyExecutionResult aroundProperty(
            PropertyLifecycleContext context, PropertyExecutor property) throws Throwable {
        if (Boolean.getBoolean("holdfast.long")) {
            PropertyAttributes attributes = context.attributes();
            attributes.setTries(attributes.tries().orElseThrow() * FACTOR);
            attributes.setSeed(Long.toString(System.nanoTime()));
        }
        return property.execute();
    }
}
