package dev.holdfast.model;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** All that a rollback restores. */
final class World {
    final Map<String, ModelTable> tables = new TreeMap<>();

    /** In the order of their creation. */
    final List<ModelConstraint> constraints = new ArrayList<>();

    final Set<String> unvalidated = new HashSet<>();
    final List<Duty> deferred = new ArrayList<>();

    /** The tables that were written while a constraint on either side of them was deferred. */
    final Set<String> unsettled = new HashSet<>();

    /** What SET CONSTRAINTS said last for a name, or for ALL. */
    final Map<String, Boolean> modes = new HashMap<>();

    /** The value that ALTER DOMAIN has ruled out, or null. */
    Integer banned;

    private final Map<String, List<ModelRow>> rows = new HashMap<>();

    World copy() {
        World copy = new World();
        copy.tables.putAll(tables);
        copy.constraints.addAll(constraints);
        copy.unvalidated.addAll(unvalidated);
        copy.deferred.addAll(deferred);
        copy.unsettled.addAll(unsettled);
        copy.modes.putAll(modes);
        copy.banned = banned;
        rows.forEach((table, list) -> copy.rows.put(table, new ArrayList<>(list)));
        return copy;
    }

    ModelTable table(String name) {
        return Optional.ofNullable(tables.get(name)).orElseThrow();
    }

    void redefine(ModelTable table) {
        tables.put(table(table.name()).name(), table);
    }

    List<ModelRow> rows(String table) {
        return rows.computeIfAbsent(table(table).name(), name -> new ArrayList<>());
    }

    ModelConstraint constraint(String name) {
        return constraints.stream()
                .filter(constraint -> constraint.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    List<ModelConstraint> constraintsOf(String table) {
        return constraints.stream().filter(constraint -> constraint.table().equals(table)).toList();
    }

    List<ModelConstraint> rivalriesOf(String table) {
        return constraintsOf(table).stream()
                .filter(constraint -> constraint.invariant() instanceof Invariant.Rivalry)
                .toList();
    }

    List<ModelConstraint> keysOf(String table) {
        return constraintsOf(table).stream()
                .filter(constraint -> constraint.invariant() instanceof Invariant.Keyed)
                .toList();
    }

    Optional<ModelConstraint> keyOn(String table, List<Integer> columns) {
        return keysOf(table).stream()
                .filter(key -> ((Invariant.Keyed) key.invariant()).isOn(columns))
                .findFirst();
    }

    Optional<Invariant.Keyed> primaryKey(String table) {
        return keysOf(table).stream()
                .map(key -> (Invariant.Keyed) key.invariant())
                .filter(Invariant.Keyed::primary)
                .findFirst();
    }

    boolean isRequired(String table, int column) {
        return constraintsOf(table).stream()
                .anyMatch(
                        constraint ->
                                constraint.invariant().equals(new Invariant.Required(column)));
    }

    List<ModelConstraint> referencesTo(String table) {
        return constraints.stream().filter(constraint -> constraint.refersTo(table)).toList();
    }

    boolean defers(ModelConstraint constraint) {
        return constraint.isDeferrable()
                && modes.getOrDefault(
                        constraint.name(),
                        modes.getOrDefault(
                                "ALL", constraint.deferral() == ModelConstraint.Deferral.AT_FIRST));
    }

    /** The rows of each table, in the form of {@link Answer#sorted}. */
    Map<String, List<String>> contents() {
        Map<String, List<String>> contents = new TreeMap<>();
        tables.keySet()
                .forEach(
                        table ->
                                contents.put(
                                        table,
                                        Answer.sorted(
                                                rows(table).stream()
                                                        .map(row -> row.values)
                                                        .toList())));
        return contents;
    }
}
