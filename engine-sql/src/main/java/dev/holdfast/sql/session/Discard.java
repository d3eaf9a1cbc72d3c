package dev.holdfast.sql.session;

import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.SessionState;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.TemporaryObjects;
import dev.holdfast.sql.ast.DiscardSyntax;
import java.util.function.Predicate;

/** Runs DISCARD. */
final class Discard {
    private Discard() {}

    static Result run(DiscardSyntax.Target target, SqlSession session) {
        boolean all = target == DiscardSyntax.Target.ALL;
        if (all && session.isInTransaction()) {
            throw SqlState.ACTIVE_SQL_TRANSACTION.error(
                    "DISCARD ALL cannot run inside a transaction block");
        }
        // Plans need nothing: a statement is bound again whenever the catalog or the settings
        // change.
        return session.execute(
                binding ->
                        context -> {
                            SessionState state = context.transactionContext().session();
                            Predicate<Definition> temporary =
                                    definition ->
                                            definition
                                                    .qualifiedName()
                                                    .schema()
                                                    .equals(state.settings().temporarySchema());
                            if ((all || target == DiscardSyntax.Target.TEMP)
                                    && !TemporaryObjects.find(context.catalog(), temporary)
                                            .isEmpty()) {
                                TemporaryObjects.drop(new DdlContext(context), temporary);
                            }
                            if (all || target == DiscardSyntax.Target.SEQUENCES) {
                                state.forgetSequenceValues();
                            }
                            if (all) {
                                context.transactionContext().settings().resetAll();
                                state.releaseAdvisoryLocks();
                                session.namedStatements().clear();
                            }
                            return Result.of("DISCARD " + target);
                        });
    }
}
