package dev.holdfast.spark;

import java.io.IOException;
import java.net.URI;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.TaskContext;

/** The local files under the scheme {@code flaky:}, where a task's first attempt can open none. */
public final class FlakyFileSystem extends RawLocalFileSystem {
    static final AtomicInteger FAILURES = new AtomicInteger();

    @Override
    public URI getUri() {
        return URI.create("flaky:///");
    }

    @Override
    public FSDataInputStream open(Path file, int bufferSize) throws IOException {
        if (TaskContext.get() != null && TaskContext.get().attemptNumber() == 0) {
            FAILURES.incrementAndGet();
            throw new IOException("the store is busy");
        }
        return super.open(file, bufferSize);
    }
}
