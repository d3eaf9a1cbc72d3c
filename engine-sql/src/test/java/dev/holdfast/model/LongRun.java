package dev.holdfast.model;

import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropertyAttributes;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;

/** With {@code -Dholdfast.long=true}, a property makes many more tries, from a new seed. */
final class LongRun implements AroundPropertyHook {
    private static final int FACTOR = Integer.getInteger("holdfast.longFactor", 50);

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
