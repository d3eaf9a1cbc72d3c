package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** The compiled rules of the version of each table that was written last. */
public final class RuleCache {
    private static final int ENTRIES_PER_CHANGE = 16;

    private final AtomicInteger changesSinceSweep = new AtomicInteger();
    private final Map<Integer, TableRules> rules = new ConcurrentHashMap<>();

    public TableRules of(TableDef table) {
        int oid = table.namedOid();
        TableRules cached = rules.get(oid);
        if (cached == null || !cached.isFor(table)) {
            cached = new TableRules(table);
            rules.put(oid, cached);
        }
        return cached;
    }

    /** To be called after a change of the catalog. A large cache is swept only now and then. */
    public void forgetDropped(Catalog catalog) {
        if (changesSinceSweep.incrementAndGet() >= rules.size() / ENTRIES_PER_CHANGE) {
            changesSinceSweep.set(0);
            rules.keySet().removeIf(oid -> catalog.find(oid) == null);
        }
    }
}
