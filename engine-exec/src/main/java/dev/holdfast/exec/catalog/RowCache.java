package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.system.ObjectNames;
import dev.holdfast.catalog.system.SystemView;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.context.SessionState;
import java.util.HashMap;
import java.util.Map;

/**
 * The rows that a session has computed from one version of the catalog. Schema tools ask several
 * questions for each table, and would otherwise have every table described for each of them.
 */
final class RowCache {
    private final ObjectNames names;
    private final Map<Integer, Rows> byRelation = new HashMap<>();

    private RowCache(ObjectNames names) {
        this.names = names;
    }

    static Rows rows(SystemView view, QueryContext context) {
        ObjectNames names = context.objectNames();
        SessionState session = context.session();
        RowCache cache =
                session.catalogRows() instanceof RowCache kept && kept.names.equals(names)
                        ? kept
                        : new RowCache(names);
        Rows rows = cache.byRelation.get(view.oid());
        if (rows == null) {
            rows = CatalogRows.of(view, context);
            if (rows.finish()) {
                cache.byRelation.put(view.oid(), rows);
                session.keepCatalogRows(cache);
            }
        }
        return rows;
    }
}
