package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Scan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How an assertion is checked under one version of the catalog. It is immutable, and shared by all
 * statements.
 *
 * @param whole gives every row that breaks it
 * @param keyed gives those of the touched keys; it is {@code whole} if there is no key
 * @param unkeyedTables the OIDs of the tables in which any change calls for a whole check
 */
public record AssertionPlan(
        AssertionDef assertion,
        List<String> names,
        Plan whole,
        @Nullable AssertionKey key,
        Plan keyed,
        Set<Integer> unkeyedTables) {
    public static AssertionPlan of(
            AssertionDef assertion, Catalog catalog, AssertionBinder binder) {
        List<NumberedScan> scans = new ArrayList<>();
        AssertionBinder.Query numbered =
                binder.bind(
                        assertion,
                        catalog,
                        table -> {
                            scans.add(new NumberedScan(scans.size(), table));
                            return scans.get(scans.size() - 1);
                        });
        AssertionKey key = KeyFinder.find(numbered.plan(), scans);
        Map<Integer, Plan> restricted = new HashMap<>();
        Set<Integer> unkeyed = new TreeSet<>();
        for (NumberedScan scan : scans) {
            AssertionKey.KeyColumns columns =
                    key == null
                            ? null
                            : key.scans().stream()
                                    .filter(each -> each.scan() == scan.number())
                                    .findFirst()
                                    .orElse(null);
            if (key == null || columns == null) {
                unkeyed.add(scan.table().oid());
            } else if (!columns.correlated()) {
                restricted.put(scan.number(), new KeyedScan(scan.table(), columns, key.types()));
            }
        }
        Plan whole = bind(assertion, catalog, binder, Map.of());
        return new AssertionPlan(
                assertion,
                numbered.names(),
                whole,
                key,
                key == null ? whole : bind(assertion, catalog, binder, restricted),
                unkeyed);
    }

    /** The OIDs of all the tables that it reads. */
    public List<Integer> tables() {
        Set<Integer> all = new TreeSet<>(unkeyedTables);
        if (key != null) {
            key.scans().forEach(scan -> all.add(scan.tableOid()));
        }
        return List.copyOf(all);
    }

    /** Says how much is checked when a table changes, as in {@code by key (trip)}. */
    public String describe(TableDef changed) {
        if (key == null || unkeyedTables.contains(changed.oid())) {
            return "whole, one writer at a time";
        }
        return key.scans().stream()
                .filter(scan -> scan.tableOid() == changed.oid())
                .map(scan -> TableText.names(changed, scan.columns()))
                .distinct()
                .collect(Collectors.joining(" and ", "incremental, by key ", ""));
    }

    private static Plan bind(
            AssertionDef assertion,
            Catalog catalog,
            AssertionBinder binder,
            Map<Integer, Plan> restricted) {
        int[] next = {0};
        return binder.bind(
                        assertion,
                        catalog,
                        table ->
                                restricted.getOrDefault(
                                        next[0]++, new Scan(table, Expr.Constant.TRUE)))
                .plan();
    }
}
