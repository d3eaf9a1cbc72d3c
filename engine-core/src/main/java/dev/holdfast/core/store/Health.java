package dev.holdfast.core.store;

import dev.holdfast.core.error.SqlState;
import org.jspecify.annotations.Nullable;

/** Remembers the failure after which a store must not write again. */
final class Health {
    private volatile @Nullable Throwable failure;

    void fail(Throwable cause) {
        if (failure == null) {
            failure = cause;
        }
    }

    boolean isHealthy() {
        return failure == null;
    }

    void requireHealthy() {
        Throwable cause = failure;
        if (cause != null) {
            throw SqlState.IO_ERROR
                    .error("the database accepts no more writes after an earlier failure")
                    .withDetail(cause.getMessage())
                    .withHint("Close the database and open it again.")
                    .because(cause);
        }
    }
}
