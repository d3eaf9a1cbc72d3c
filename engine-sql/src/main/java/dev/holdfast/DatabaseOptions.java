package dev.holdfast;

import dev.holdfast.sql.session.SqlDatabase;

/** How a database runs. Immutable: each {@code with} method returns a changed copy. */
public final class DatabaseOptions {
    private final long memoryBudget;
    private final boolean fileAccess;

    private DatabaseOptions(long memoryBudget, boolean fileAccess) {
        this.memoryBudget = memoryBudget;
        this.fileAccess = fileAccess;
    }

    /** {@return a memory budget as large as the JVM's heap may grow, and access to files} */
    public static DatabaseOptions defaults() {
        return new DatabaseOptions(SqlDatabase.defaultMemoryBudget(), true);
    }

    /**
     * Limits the off-heap memory for rows and indexes. Beyond it a database on disk evicts pages,
     * and one in memory fails the statement with SQLSTATE 53200.
     *
     * @param bytes more than 0
     * @return the changed options
     */
    public DatabaseOptions withMemoryBudget(long bytes) {
        if (bytes <= 0) {
            throw new IllegalArgumentException("the memory budget must be positive, not " + bytes);
        }
        return new DatabaseOptions(bytes, fileAccess);
    }

    /**
     * Says whether SQL may name files to read and write, as {@code COPY} does.
     *
     * @param allowed false to fail such statements with SQLSTATE 42501
     * @return the changed options
     */
    public DatabaseOptions withFileAccess(boolean allowed) {
        return new DatabaseOptions(memoryBudget, allowed);
    }

    /** {@return the bytes of off-heap memory for rows and indexes} */
    public long memoryBudget() {
        return memoryBudget;
    }

    /** {@return whether SQL may name files} */
    public boolean fileAccess() {
        return fileAccess;
    }
}
