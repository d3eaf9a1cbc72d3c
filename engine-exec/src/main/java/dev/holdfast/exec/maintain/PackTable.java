package dev.holdfast.exec.maintain;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.store.Store;
import dev.holdfast.core.table.TableCopy;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
import dev.holdfast.exec.schema.SchemaEditor;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/**
 * Replaces a table's storage by a packed copy. Readers go on meanwhile, and writers of it and of
 * its neighbours by foreign key wait.
 */
public record PackTable(int oid, Consumer<String> notices) implements Command {
    @Override
    public Result run(Execution execution) {
        if (execution.catalog().find(oid) instanceof TableDef table) {
            if (lockAtRest(table, execution)) {
                Store store = execution.engine().store();
                TableDef packed = table.withStore(execution.nextOid());
                store.structures()
                        .replaceByCopy(
                                execution.transaction(),
                                execution.stored(table),
                                packed.storeId(),
                                store.transactions());
                execution.define(oid, packed);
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
    private static boolean lockAtRest(TableDef table, Execution execution) {
        Set<Integer> involved = new TreeSet<>(Set.of(table.oid()));
        execution
                .catalog()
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
                                        execution.stored(execution.catalog().table(other))))) {
            return false;
        }
        // An online change needs writers to end, so none is held up until all such changes have.
        SchemaEditor editor = new SchemaEditor(execution);
        involved.forEach(other -> editor.reserve(execution.catalog().get(other)));
        involved.forEach(other -> editor.lock(execution.catalog().get(other)));
        return TableCopy.isAtRest(execution.stored(table));
    }
}
