package dev.holdfast.sql.session;

import org.jspecify.annotations.Nullable;

/** Makes and drops the databases beside a session's own. */
public interface DatabaseCommands {
    /** With no template the database is empty. */
    void create(String name, @Nullable String template);

    /**
     * Returns false if there is no such database. With {@code force} its sessions are ended first.
     */
    boolean drop(String name, boolean force);
}
