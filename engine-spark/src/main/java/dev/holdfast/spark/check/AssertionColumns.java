package dev.holdfast.spark.check;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.exec.assertion.AssertionPlan;
import dev.holdfast.exec.assertion.AssertionViolations;
import dev.holdfast.exec.assertion.PlanWalk;
import java.util.BitSet;
import java.util.regex.Pattern;

/** Tells which columns of a table an assertion may read. In doubt, it may read them all. */
final class AssertionColumns {
    /** The columns that these compare are not among what a query is known to need. */
    private static final Pattern JOIN_BY_NAME = Pattern.compile("(?i)\\b(using|natural)\\b");

    private AssertionColumns() {}

    /** By id. The hidden ones are among them, since a plan may use an index on those. */
    static BitSet of(AssertionPlan plan, TableDef table, Catalog catalog) {
        BitSet ids = new BitSet();
        boolean[] all = {
            table.isPartitioned() || !addNeeds(plan.assertion().source(), table, catalog, ids)
        };
        PlanWalk.forEach(
                plan.whole(),
                step ->
                        all[0] |=
                                step.expressions().stream()
                                        .anyMatch(
                                                expr ->
                                                        expr.contains(
                                                                node -> node.type().isRecord())));
        Rule.Key key = table.primaryKey();
        // A violation names its stored row by the primary key, or else by all its columns.
        boolean named = new AssertionViolations(plan).names(table);
        for (ColumnDef column : table.storedColumns()) {
            if (all[0]
                    || column.isHidden()
                    || (named && (key == null || key.columns().contains(column.id())))) {
                ids.set(column.id());
            }
        }
        return ids;
    }

    /** Returns false if the query may read others too. */
    private static boolean addNeeds(ViewDef query, TableDef table, Catalog catalog, BitSet ids) {
        boolean known = !JOIN_BY_NAME.matcher(query.text()).find();
        for (Part part : query.needs()) {
            if (catalog.get(part.oid()) instanceof ViewDef view) {
                known &= addNeeds(view, table, catalog, ids);
            } else if (part.oid() == table.oid() && part.kind() == Part.Kind.COLUMN) {
                ids.set(part.id());
            }
        }
        return known;
    }
}
