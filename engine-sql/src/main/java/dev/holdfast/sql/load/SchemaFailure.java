package dev.holdfast.sql.load;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.script.ScriptStatement;
import java.util.Objects;

/** A statement of a check's schema has failed. */
public final class SchemaFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient ScriptStatement statement;
    private final SqlException error;

    SchemaFailure(ScriptStatement statement, SqlException error) {
        super(statement.place(error.offset()) + error.getMessage(), error);
        this.statement = statement;
        this.error = error;
    }

    public ScriptStatement statement() {
        return statement;
    }

    public SqlException error() {
        return error;
    }

    /** The error, with the statement's file and line in its message. */
    public SqlException placedError() {
        return error.reworded(Objects.requireNonNull(getMessage()))
                .withDetail(error.detail())
                .withHint(error.hint());
    }
}
