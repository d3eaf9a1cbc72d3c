package dev.holdfast.sql.ast;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement that controls a transaction, or the settings of its session. */
public sealed interface TransactionSyntax extends Statement {
    /** BEGIN or START TRANSACTION, as {@code tag} says. */
    record Begin(List<ParameterValue> modes, String tag) implements TransactionSyntax {
        public Begin(List<ParameterValue> modes) {
            this(modes, "BEGIN");
        }
    }

    record Commit(boolean chain) implements TransactionSyntax {}

    record Rollback(boolean chain) implements TransactionSyntax {}

    record SetSavepoint(String name) implements TransactionSyntax {}

    record Release(String name) implements TransactionSyntax {}

    record RollbackTo(String name) implements TransactionSyntax {}

    /** No {@code names} means ALL. */
    record SetConstraints(List<Name> names, boolean deferred) implements TransactionSyntax {}

    /** SET and RESET. SET TRANSACTION is local. */
    record SetParameters(List<ParameterValue> values, boolean local, String tag)
            implements TransactionSyntax {
        public SetParameters(List<ParameterValue> values, boolean local) {
            this(values, local, "SET");
        }
    }

    record ResetAll() implements TransactionSyntax {}

    /** No {@code name} means ALL. */
    record Show(@Nullable String name) implements TransactionSyntax {}

    /** No {@code value} means DEFAULT. */
    record ParameterValue(String name, @Nullable String value) {}

    /** What a mode of LOCK TABLE keeps out. Readers never wait. */
    enum LockStrength {
        NOTHING,
        SCHEMA_CHANGES,
        WRITERS
    }

    record LockTables(List<Name> tables, LockStrength strength, boolean noWait)
            implements TransactionSyntax {}
}
