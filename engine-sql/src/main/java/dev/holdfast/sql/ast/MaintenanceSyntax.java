package dev.holdfast.sql.ast;

import java.util.List;

/**
 * A statement about the database's files. The session runs it, in as many transactions as it needs.
 */
public sealed interface MaintenanceSyntax extends Statement {
    /** CHECKPOINT. */
    record Checkpoint() implements MaintenanceSyntax {}

    /** VACUUM, of every table if none is named. */
    record Vacuum(List<Name> tables) implements MaintenanceSyntax {}
}
