package dev.holdfast.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.memory.BufferPool;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Fails a test that leaves pages allocated. Closing a database already fails if a vector is left.
 */
public final class LeakCheck implements BeforeEachCallback, AfterEachCallback {
    private long before;

    @Override
    public void beforeEach(ExtensionContext context) {
        before = BufferPool.processBytes();
    }

    @Override
    public void afterEach(ExtensionContext context) {
        assertThat(BufferPool.processBytes()).as("off-heap bytes after the test").isEqualTo(before);
    }
}
