package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Puts parents before their children, and tables that refer to one another in one group. */
public final class LoadOrder {
    private LoadOrder() {}

    public static List<List<RejectingLoad.Source>> groups(List<RejectingLoad.Source> sources) {
        return groups(sources, RejectingLoad.Source::table);
    }

    /** The same for anything that has a table. */
    public static <T> List<List<T>> groups(List<T> sources, Function<T, TableDef> tableOf) {
        Map<Integer, TableDef> tables = new HashMap<>();
        sources.forEach(source -> tables.put(tableOf.apply(source).oid(), tableOf.apply(source)));
        // Tables reach the same set exactly if they reach one another, and a child reaches more
        // than its parent.
        Map<Set<Integer>, List<T>> byReach = new LinkedHashMap<>();
        for (T source : sources) {
            byReach.computeIfAbsent(
                            reach(tableOf.apply(source), tables), reach -> new ArrayList<>())
                    .add(source);
        }
        return byReach.entrySet().stream()
                .sorted(Comparator.comparingInt(group -> group.getKey().size()))
                .map(Map.Entry::getValue)
                .toList();
    }

    static boolean isCyclic(List<RejectingLoad.Source> group) {
        TableDef first = group.get(0).table();
        return group.size() > 1 || parents(first).contains(first.oid());
    }

    private static Set<Integer> reach(TableDef start, Map<Integer, TableDef> tables) {
        Set<Integer> reached = new HashSet<>();
        Deque<Integer> open = new ArrayDeque<>(List.of(start.oid()));
        while (!open.isEmpty()) {
            TableDef table = tables.get(open.pop());
            if (table != null && reached.add(table.oid())) {
                open.addAll(parents(table));
            }
        }
        return reached;
    }

    /** The OIDs of the tables that a table refers to. */
    public static List<Integer> parents(TableDef table) {
        List<Integer> parents = new ArrayList<>();
        for (ConstraintDef constraint : table.constraints()) {
            if (constraint.enforced() && constraint.rule() instanceof Rule.ForeignKey key) {
                parents.add(key.parentOid());
            }
        }
        return parents;
    }
}
