package dev.holdfast.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.memory.BufferPool;
import dev.holdfast.core.memory.NativeBuffer;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropagationMode;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.AnnotationSupport;
import org.junit.platform.commons.support.HierarchyTraversalMode;

/**
 * Fails any example or property that leaves pages allocated or a temporary file open. Both engines
 * find it as a service. Closing a database already fails if a vector is left.
 */
public final class LeakCheck
        implements BeforeAllCallback,
                AfterAllCallback,
                BeforeEachCallback,
                AfterEachCallback,
                AroundPropertyHook {
    /** What the process holds. */
    public record Holdings(long offHeapBytes, List<Path> openFiles) {
        public static Holdings now() {
            return new Holdings(nativeBytes(), openTemporaryFiles());
        }

        public void requireNoMoreNow() {
            Holdings after = now();
            assertThat(after.offHeapBytes)
                    .as("off-heap bytes after the test")
                    .isLessThanOrEqualTo(offHeapBytes);
            assertThat(after.openFiles).as("open files after the test").isSubsetOf(openFiles);
        }
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        store(context).put(Holdings.class, Holdings.now());
    }

    @Override
    public void afterAll(ExtensionContext context) {
        store(context).get(Holdings.class, Holdings.class).requireNoMoreNow();
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        beforeAll(context);
    }

    /** A class whose tests may share a database is checked as a whole. */
    @Override
    public void afterEach(ExtensionContext context) {
        if (AnnotationSupport.findAnnotatedMethods(
                        context.getRequiredTestClass(),
                        BeforeAll.class,
                        HierarchyTraversalMode.TOP_DOWN)
                .isEmpty()) {
            afterAll(context);
        }
    }

    @Override
    public PropertyExecutionResult aroundProperty(
            PropertyLifecycleContext context, PropertyExecutor property) throws Throwable {
        Holdings before = Holdings.now();
        PropertyExecutionResult result = property.execute();
        if (result.status() == PropertyExecutionResult.Status.SUCCESSFUL) {
            before.requireNoMoreNow();
        }
        return result;
    }

    /** Outside the methods that set a property up and tear it down. */
    @Override
    public int aroundPropertyProximity() {
        return -100;
    }

    @Override
    public PropagationMode propagateTo() {
        return PropagationMode.ALL_DESCENDANTS;
    }

    private static ExtensionContext.Store store(ExtensionContext context) {
        return context.getStore(
                ExtensionContext.Namespace.create(LeakCheck.class, context.getUniqueId()));
    }

    /** All buffers that are allocated and not freed, which includes every page. */
    private static long nativeBytes() {
        // A new pool takes the process's reserve, if no earlier one has.
        new BufferPool(0).close();
        return NativeBuffer.allocatedBytes();
    }

    /** Other descriptors are the JVM's own, such as jars. Only Linux shows what they are. */
    private static List<Path> openTemporaryFiles() {
        List<Path> open = new ArrayList<>();
        File[] descriptors = new File("/proc/self/fd").listFiles();
        for (File descriptor : descriptors == null ? new File[0] : descriptors) {
            try {
                Path file = Files.readSymbolicLink(descriptor.toPath());
                if (file.startsWith(System.getProperty("java.io.tmpdir"))
                        && !file.toString().endsWith(".jar")
                        && !file.toString().contains("surefire")
                        // The reference PostgreSQL lives as long as the JVM.
                        && !file.endsWith("epg-lock")) {
                    open.add(file);
                }
            } catch (NoSuchFileException closedMeanwhile) {
                // The listing's own descriptor is one.
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return open;
    }
}
