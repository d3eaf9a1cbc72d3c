package dev.holdfast.exec.run;

import java.util.IdentityHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The executions of a transaction's repeatable commands, between their runs. They hold no snapshot.
 */
final class Standby {
    private static final int MOST_COMMANDS = 16;

    /** A command that is set up on an execution. */
    record Entry(Execution execution, Supplier<Result> command) {}

    private final IdentityHashMap<Command, Entry> entries = new IdentityHashMap<>(2);

    /** The caller puts it back, or closes its execution. */
    @Nullable Entry take(Command command) {
        return entries.remove(command);
    }

    void put(Command command, Entry entry) {
        if (entries.size() == MOST_COMMANDS) {
            close();
        }
        entry.execution.pause();
        // A trigger may have run the same command meanwhile.
        Entry replaced = entries.put(command, entry);
        if (replaced != null) {
            replaced.execution.close();
        }
    }

    void close() {
        entries.values().forEach(entry -> entry.execution.close());
        entries.clear();
    }
}
