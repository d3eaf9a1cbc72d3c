package dev.holdfast.exec.ddl.maintenance;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.assertion.AssertionViolations;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.write.WriteContext;
import java.util.function.Consumer;

/**
 * Checks an assertion whole, against the statement's snapshot. One that has been dropped passes.
 */
public record VerifyAssertion(int oid, Consumer<SqlException> problems) implements Command {
    @Override
    public Result run(WriteContext context) {
        if (context.catalog().find(oid) instanceof AssertionDef assertion) {
            try {
                new AssertionViolations(context.assertions().planOf(assertion, context.catalog()))
                        .requireNone(context);
            } catch (SqlException e) {
                if (e.state() == SqlState.QUERY_CANCELED || e.state() == SqlState.ADMIN_SHUTDOWN) {
                    throw e;
                }
                problems.accept(e);
            }
        }
        return Result.of("VERIFY");
    }
}
