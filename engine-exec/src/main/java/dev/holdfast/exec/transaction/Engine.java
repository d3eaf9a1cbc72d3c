package dev.holdfast.exec.transaction;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.store.Store;
import dev.holdfast.exec.assertion.AssertionBinder;
import dev.holdfast.exec.assertion.Assertions;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.constraint.RuleCache;
import dev.holdfast.exec.context.AdvisoryLocks;
import dev.holdfast.exec.context.CommittedCatalog;
import dev.holdfast.exec.context.SessionState;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.TemporaryObjects;
import dev.holdfast.exec.ddl.maintenance.CharKeyRepair;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An open database: its store, its committed catalog and its compiled rules. */
public final class Engine implements AutoCloseable {
    private final Store store;
    final CommittedCatalog catalog;
    final RuleCache rules = new RuleCache();
    final Assertions assertions;
    private final AtomicReference<@Nullable AdvisoryLocks> advisoryLocks = new AtomicReference<>();

    /** Takes over the store, and closes it if its catalog cannot be read. */
    public Engine(Store store, AssertionBinder binder) {
        this.assertions = new Assertions(binder);
        this.store = store;
        try {
            this.catalog = new CommittedCatalog(store);
        } catch (RuntimeException e) {
            store.close();
            throw e;
        }
    }

    public Store store() {
        return store;
    }

    /** Empty until a session asks for an advisory lock. */
    public AtomicReference<@Nullable AdvisoryLocks> advisoryLocks() {
        return advisoryLocks;
    }

    public Catalog committedCatalog() {
        return catalog.get();
    }

    /** Empties a session's temporary schema. Most have nothing in it. */
    public void dropTemporarySchema(String schema) {
        if (!committedCatalog().definitionsIn(schema).isEmpty()) {
            dropTemporarySchemas(schema::equals);
        }
    }

    /** Empties the chosen temporary schemas, in a transaction of its own. */
    public void dropTemporarySchemas(Predicate<String> schemas) {
        Predicate<Definition> chosen =
                definition -> schemas.test(definition.qualifiedName().schema());
        if (TemporaryObjects.find(committedCatalog(), chosen).isEmpty()) {
            return;
        }
        runIfWritable(
                context -> {
                    TemporaryObjects.drop(new DdlContext(context), chosen);
                    return Result.of("DISCARD TEMP");
                });
    }

    /**
     * Mends what an earlier release may have stored wrongly. To be called before any session
     * starts.
     */
    public void repair() {
        if (!catalog.storage().areCharKeysSound()
                && !CharKeyRepair.tablesAtRisk(committedCatalog()).isEmpty()) {
            runIfWritable(new CharKeyRepair());
        }
    }

    private void runIfWritable(Command upkeep) {
        try {
            SqlTransaction transaction =
                    new SqlTransaction(this, new SessionState(), (name, caller) -> null, true);
            transaction.runOrRollBack(bound -> upkeep);
            transaction.commit();
        } catch (SqlException unwritable) {
            // Neither closing nor opening should fail for this, and the next opening tries again.
        }
    }

    @Override
    public void close() {
        store.close();
    }
}
