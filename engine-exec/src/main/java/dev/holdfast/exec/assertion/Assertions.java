package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What the transactions of one database share to check its assertions: their plans, and who has
 * which keys.
 */
public final class Assertions {
    private record Cached(Catalog catalog, AssertionPlan plan) {}

    final KeyLocks locks = new KeyLocks();
    private final AssertionBinder binder;
    private final Map<Integer, Cached> plans = new ConcurrentHashMap<>();

    public Assertions(AssertionBinder binder) {
        this.binder = binder;
    }

    public AssertionPlan planOf(AssertionDef assertion, Catalog catalog) {
        Cached cached = plans.get(assertion.oid());
        if (cached == null || cached.catalog != catalog) {
            plans.keySet().removeIf(oid -> catalog.find(oid) == null);
            cached = new Cached(catalog, AssertionPlan.of(assertion, catalog, binder));
            plans.put(assertion.oid(), cached);
        }
        return cached.plan;
    }
}
