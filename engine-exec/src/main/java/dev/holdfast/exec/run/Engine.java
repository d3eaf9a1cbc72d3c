package dev.holdfast.exec.run;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.system.CatalogStorage;
import dev.holdfast.core.store.Store;
import dev.holdfast.exec.enforce.TableRules;
import dev.holdfast.exec.function.Functions;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;

/** An open database: its store and its committed catalog. */
public final class Engine implements AutoCloseable {
    private final Store store;
    private final CatalogStorage storage;
    private final Map<Integer, TableRules> rules = new ConcurrentHashMap<>();

    /** Replaced in the same step in which a commit becomes visible. */
    private volatile Catalog catalog;

    /** Takes over the store, and closes it if its catalog cannot be read. */
    public Engine(Store store) {
        this.store = store;
        this.storage = new CatalogStorage(store);
        try {
            this.catalog = storage.load(Functions::withSignature);
        } catch (RuntimeException e) {
            store.close();
            throw e;
        }
    }

    public Store store() {
        return store;
    }

    public CatalogStorage storage() {
        return storage;
    }

    public Catalog committedCatalog() {
        return catalog;
    }

    /** The compiled rules of one version of a table. */
    public TableRules rules(TableDef table) {
        TableRules cached = rules.get(table.oid());
        if (cached == null || !cached.isFor(table)) {
            cached = new TableRules(table);
            rules.put(table.oid(), cached);
        }
        return cached;
    }

    @Override
    public void close() {
        store.close();
    }

    /**
     * Changes the catalog in memory only. To be called as the step of a commit that is not logged.
     */
    public void republish(UnaryOperator<Catalog> change) {
        catalog = change.apply(catalog);
    }

    void publish(Map<Integer, Optional<Definition>> changes) {
        if (!changes.isEmpty()) {
            catalog = catalog.with(changes);
            rules.keySet().removeIf(oid -> catalog.find(oid) == null);
        }
    }
}
