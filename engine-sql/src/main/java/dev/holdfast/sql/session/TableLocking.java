package dev.holdfast.sql.session;

import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.txn.LockMode;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.List;

/** Runs LOCK TABLE, with the locks that writers and schema changes take. */
final class TableLocking {
    private TableLocking() {}

    static Result run(TransactionSyntax.LockTables lock, WriteContext context) {
        BindContext binding =
                new BindContext(
                        context.catalog(),
                        context.transactionContext().session().settings(),
                        List.of(),
                        notice -> {});
        for (Name name : lock.tables()) {
            lock(
                    binding.find(name) instanceof ViewDef view ? view : binding.table(name),
                    lock,
                    context);
        }
        return Result.of("LOCK TABLE");
    }

    private static void lock(
            Definition relation, TransactionSyntax.LockTables lock, WriteContext context) {
        if (lock.strength() == TransactionSyntax.LockStrength.NOTHING) {
            return;
        }
        LockMode mode =
                lock.strength() == TransactionSyntax.LockStrength.WRITERS
                        ? LockMode.EXCLUSIVE
                        : LockMode.SHARED;
        if (!lock.noWait()) {
            context.transaction().lock(relation.oid(), mode);
        } else if (!context.transaction().tryLock(relation.oid(), mode)) {
            throw SqlState.LOCK_NOT_AVAILABLE.error(
                    "could not obtain lock on relation \"" + relation.name() + "\"");
        }
        context.tables().requireCurrentCatalog();
        if (relation instanceof ViewDef view) {
            view.inputs().forEach(input -> lock(context.catalog().get(input.oid()), lock, context));
        }
    }
}
