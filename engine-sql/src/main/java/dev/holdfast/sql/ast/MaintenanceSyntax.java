package dev.holdfast.sql.ast;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A statement about the database's files. The session runs it, in as many transactions as it needs.
 */
public sealed interface MaintenanceSyntax extends Statement {
    /** CHECKPOINT. */
    record Checkpoint() implements MaintenanceSyntax {}

    /** VACUUM, of every table if none is named. */
    record Vacuum(List<Name> tables) implements MaintenanceSyntax {}

    /** CREATE DATABASE. With no template it is empty. */
    record CreateDatabase(String name, @Nullable String template) implements MaintenanceSyntax {}

    /** DROP DATABASE. */
    record DropDatabase(String name, boolean ifExists, boolean force)
            implements MaintenanceSyntax {}
}
