package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TableForm;
import dev.holdfast.catalog.system.CatalogStorage;
import dev.holdfast.core.store.Store;
import dev.holdfast.core.txn.LockMode;
import dev.holdfast.exec.write.DeferredChecks;
import dev.holdfast.exec.write.WriteContext;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A writing statement's context, with the means to change the catalog and the stored structures.
 */
public final class DdlContext extends WriteContext {
    private final Set<Integer> changedPartitioning = new TreeSet<>();

    public DdlContext(WriteContext statement) {
        super(statement, statement.arena());
    }

    public Store store() {
        return transactionContext().store();
    }

    public int nextOid() {
        return storage().nextOid(transaction());
    }

    /** Locks an OID or a name. If the catalog has changed meanwhile, the statement starts over. */
    public void lockExclusive(Object key) {
        tables().requireWritable("a change of data or definitions");
        triggers().requireOutsideJava();
        tables().lock(key, LockMode.EXCLUSIVE);
    }

    /** Changes this transaction's catalog. The caller holds the definition's lock. */
    public void define(int oid, @Nullable Definition definition) {
        if (!(definition instanceof TableDef table
                && catalog().find(oid) instanceof TableDef old
                && DeferredChecks.survive(old, table))) {
            deferred().requireNoneOn(oid);
        }
        triggers().requireNoneOn(oid);
        if (catalog().find(oid) instanceof TableDef old) {
            transactionContext().requireNoCallerChecks(old, catalog());
        }
        if ((definition != null ? definition : catalog().find(oid)) instanceof TableDef changed
                && !changed.form().isPlain()) {
            TableForm.Parent parent = changed.form().parent();
            changedPartitioning.add(parent == null ? oid : parent.oid());
        }
        if (catalog().find(oid) instanceof TableDef before) {
            for (ConstraintDef constraint : before.constraints()) {
                if (constraint.rule() instanceof Rule.ForeignKey key
                        && key.partition() != null
                        && !(definition instanceof TableDef after
                                && after.constraints().contains(constraint))) {
                    changedPartitioning.add(key.parentOid());
                }
            }
        }
        storage().write(transaction(), oid, definition, catalog());
        transactionContext().overlay().put(oid, definition);
    }

    /**
     * The OIDs of tables, perhaps dropped by now, in whose partition trees the statement has
     * changed something.
     */
    public Set<Integer> changedPartitioning() {
        return Set.copyOf(changedPartitioning);
    }

    /** Has a temporary table dropped as the transaction commits, if it still exists then. */
    public void dropOnCommit(int oid) {
        transactionContext().overlay().droppedOnCommit().add(oid);
    }

    private CatalogStorage storage() {
        return transactionContext().committed().storage();
    }
}
