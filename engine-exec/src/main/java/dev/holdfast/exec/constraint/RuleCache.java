package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The compiled rules of the version of each table that was written last. */
public final class RuleCache {
    private final Map<Integer, TableRules> rules = new ConcurrentHashMap<>();

    public TableRules of(TableDef table) {
        TableRules cached = rules.get(table.oid());
        if (cached == null || !cached.isFor(table)) {
            cached = new TableRules(table);
            rules.put(table.oid(), cached);
        }
        return cached;
    }

    public void forgetDropped(Catalog catalog) {
        rules.keySet().removeIf(oid -> catalog.find(oid) == null);
    }
}
