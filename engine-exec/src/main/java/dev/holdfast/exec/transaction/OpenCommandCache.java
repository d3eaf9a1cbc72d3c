package dev.holdfast.exec.transaction;

import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.write.WriteContext;
import java.util.IdentityHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The contexts of a transaction's reusable commands, between their runs. They hold no snapshot. */
final class OpenCommandCache {
    private static final int MOST_COMMANDS = 16;

    /** A command that is set up on a context. */
    record Entry(WriteContext context, Supplier<Result> command) {}

    private final IdentityHashMap<Command, Entry> entries = new IdentityHashMap<>(2);

    /** The caller puts it back, or closes its context. */
    @Nullable Entry take(Command command) {
        return entries.remove(command);
    }

    void put(Command command, Entry entry) {
        if (entries.size() == MOST_COMMANDS) {
            close();
        }
        entry.context.tables().pause();
        // A trigger may have run the same command meanwhile.
        Entry replaced = entries.put(command, entry);
        if (replaced != null) {
            replaced.context.close();
        }
    }

    void close() {
        entries.values().forEach(entry -> entry.context.close());
        entries.clear();
    }
}
