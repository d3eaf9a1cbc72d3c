package dev.holdfast.exec.command;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.WriteContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A bound statement. It may be run many times, for as long as the catalog stays the same. */
public interface Command {
    /**
     * Takes all its table locks before it consumes any input, because a lock may make it start
     * over.
     */
    Result run(WriteContext context);

    /** The RETURNING list of a change that has one. */
    default @Nullable Returning returning() {
        return null;
    }

    /** Binds a statement anew each time that it starts. */
    interface Source {
        Command bind(Catalog catalog);

        /** The values of the parameters, as the last command that was bound expects them. */
        default List<@Nullable Object> parameters() {
            return List.of();
        }
    }
}
