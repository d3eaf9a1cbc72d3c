package dev.holdfast.exec.ddl.maintenance;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.store.Store;
import dev.holdfast.core.table.TableCopy;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.write.WriteContext;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/**
 * Replaces a table's storage by a packed copy. Readers go on meanwhile, and writers of it and of
 * its neighbours by foreign key wait.
 */
public record PackTable(int oid, Consumer<String> notices) implements Command {
    @Override
    public Result run(WriteContext statement) {
        DdlContext context = new DdlContext(statement);
        if (context.catalog().find(oid) instanceof TableDef table) {
            if (lockAtRest(table, context)) {
                Store store = context.store();
                TableDef packed = table.withStore(context.nextOid());
                store.structures()
                        .replaceByCopy(
                                context.transaction(),
                                context.tables().stored(table),
                                packed.storeId(),
                                store.transactions());
                context.define(oid, packed);
            } else {
                notices.accept(
                        "table \""
                                + table.name()
                                + "\" was not packed, because an open transaction needs other versions of its rows or writes to a related table");
            }
        }
        return Result.of("VACUUM");
    }

    /**
     * A foreign key's two sides probe each other's storage, so neither may be written while one is
     * replaced.
     */
    private static boolean lockAtRest(TableDef table, DdlContext context) {
        Set<Integer> involved = new TreeSet<>(Set.of(table.oid()));
        context.catalog()
                .referencesTo(table.oid())
                .forEach(reference -> involved.add(reference.child().oid()));
        for (ConstraintDef constraint : table.constraints()) {
            if (constraint.rule() instanceof Rule.ForeignKey key) {
                involved.add(key.parentOid());
            }
        }
        // Looking first spares the wait for a transaction that is known to be open.
        if (!involved.stream()
                .allMatch(
                        other ->
                                TableCopy.isAtRest(
                                        context.tables().stored(context.catalog().table(other))))) {
            return false;
        }
        // An online change needs writers to end, so none is held up until all such changes have.
        SchemaEditor editor = new SchemaEditor(context);
        involved.forEach(other -> editor.reserve(context.catalog().get(other)));
        involved.forEach(other -> editor.lock(context.catalog().get(other)));
        return TableCopy.isAtRest(context.tables().stored(table));
    }
}
