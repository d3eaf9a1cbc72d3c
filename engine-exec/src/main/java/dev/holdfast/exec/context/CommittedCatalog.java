package dev.holdfast.exec.context;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.system.CatalogStorage;
import dev.holdfast.core.store.Store;
import dev.holdfast.exec.expr.function.BuiltInFunctions;
import java.util.function.UnaryOperator;

/** The definitions that a database's transactions have committed, in memory and as stored. */
public final class CommittedCatalog {
    private final CatalogStorage storage;

    /** Replaced in the same step in which a commit becomes visible. */
    private volatile Catalog catalog;

    public CommittedCatalog(Store store) {
        this.storage = new CatalogStorage(store);
        this.catalog = storage.load(BuiltInFunctions.REGISTRY);
    }

    public Catalog get() {
        return catalog;
    }

    public CatalogStorage storage() {
        return storage;
    }

    /**
     * Changes the catalog in memory. To be called as the step in which a commit becomes visible.
     */
    public void publish(UnaryOperator<Catalog> change) {
        catalog = change.apply(catalog);
    }
}
