package dev.holdfast.model;

import dev.holdfast.model.Writes.Rewrite;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The statements that change rows. */
sealed interface RowStep extends Step {
    private static String assignments(Map<Integer, Term> set) {
        return set.entrySet().stream()
                .map(
                        entry ->
                                ModelTable.columnName(entry.getKey())
                                        + " = "
                                        + entry.getValue().sql())
                .collect(Collectors.joining(", "));
    }

    /**
     * The rows that an INSERT proposes: its terms for each row of {@code source}, or VALUES if
     * there is none.
     */
    record Proposal(List<List<Term>> terms, ModelTable source, Truth where) {
        String sql() {
            Stream<String> lists =
                    terms.stream()
                            .map(
                                    row ->
                                            row.stream()
                                                    .map(Term::sql)
                                                    .collect(Collectors.joining(", ")));
            return source == null
                    ? lists.collect(Collectors.joining("), (", "VALUES (", ")"))
                    : "SELECT "
                            + lists.findFirst().orElseThrow()
                            + " FROM "
                            + source.name()
                            + where.where()
                            + " ORDER BY "
                            + source.columns().stream()
                                    .map(this::sortKey)
                                    .collect(Collectors.joining(", "));
        }

        private String sortKey(int column) {
            String name = source.name() + "." + ModelTable.columnName(column);
            ValueKind kind = source.kinds().get(column);
            return kind.hasEquality() ? name : kind.toNumber(name);
        }

        List<List<Integer>> rows(ModelTable target, World world) {
            if (source == null) {
                return terms.stream()
                        .map(
                                row ->
                                        row.stream()
                                                .map(term -> target.valueOf(term, List.of()))
                                                .toList())
                        .toList();
            }
            return world.rows(source.name()).stream()
                    .map(row -> row.values)
                    .filter(where::selects)
                    .sorted(
                            (left, right) ->
                                    Arrays.compare(
                                            left.toArray(Integer[]::new),
                                            right.toArray(Integer[]::new),
                                            Comparator.nullsLast(
                                                    Comparator.<Integer>naturalOrder())))
                    .map(row -> terms.get(0).stream().map(term -> term.of(row)).toList())
                    .toList();
        }
    }

    /**
     * ON CONFLICT. The target is some columns or an index. None means every key, and no assignments
     * DO NOTHING.
     */
    record Clash(List<Integer> target, ModelConstraint index, Map<Integer, Term> set, Truth where) {
        String sql() {
            return " ON CONFLICT "
                    + (index != null
                            ? ((Invariant.Indexed) index.invariant()).target() + " "
                            : target.isEmpty() ? "" : ModelTable.columnList(target) + " ")
                    + (set.isEmpty()
                            ? "DO NOTHING"
                            : "DO UPDATE SET " + assignments(set) + where.where());
        }

        List<ModelConstraint> arbiters(String table, World world) {
            if (index != null) {
                return List.of(world.constraint(index.name()));
            }
            return target.isEmpty()
                    ? world.rivalriesOf(table)
                    : List.of(world.keyOn(table, target).orElseThrow());
        }
    }

    /** INSERT, which is an upsert unless {@code clash} is null. */
    record Inserting(String table, Proposal proposal, Clash clash, boolean returning)
            implements RowStep {
        @Override
        public String sql() {
            return "INSERT INTO "
                    + table
                    + " "
                    + proposal.sql()
                    + (clash == null ? "" : clash.sql())
                    + (returning ? " RETURNING *" : "");
        }

        @Override
        public void apply(Writes writes) {
            World world = writes.world;
            List<ModelConstraint> arbiters =
                    clash == null ? List.of() : clash.arbiters(table, world);

            for (Term term : proposal.terms.stream().flatMap(List::stream).toList()) {
                if (term instanceof Term.Malformed malformed) {
                    writes.require(false, malformed.state(), Topic.of(malformed.kind()));
                }
            }
            List<Rewrite> changes = new ArrayList<>();
            for (List<Integer> values : proposal.rows(world.table(table), world)) {
                ModelRow row = writes.form(table, values);
                ModelRow rival = rival(row, arbiters, writes);
                if (rival == null) {
                    changes.add(writes.insert(table, row));
                } else if (!clash.set.isEmpty()) {
                    writes.require(
                            changes.stream().noneMatch(change -> change.after() == rival), "21000");
                    List<Integer> both = rival.beside(row);
                    if (clash.where.selects(both)) {
                        changes.add(writes.update(table, rival, clash.set, both));
                    }
                }
            }
            writes.finish(table, changes);
        }

        /** A deferrable key cannot arbitrate. That shows only when that key's turn comes. */
        private ModelRow rival(ModelRow row, List<ModelConstraint> arbiters, Writes writes) {
            for (ModelConstraint key : arbiters) {
                writes.require(!key.isDeferrable(), "55000");
                writes.requirePeriod(key, row);
                Optional<ModelRow> rival =
                        ((Invariant.Rivalry) key.invariant()).rival(row, table, writes.world);
                if (rival.isPresent()) {
                    return rival.get();
                }
            }
            return null;
        }
    }

    record Updating(String table, Map<Integer, Term> set, Truth where, boolean returning)
            implements RowStep {
        @Override
        public String sql() {
            return "UPDATE "
                    + table
                    + " SET "
                    + assignments(set)
                    + where.where()
                    + (returning ? " RETURNING *" : "");
        }

        @Override
        public void apply(Writes writes) {
            writes.finish(
                    table,
                    writes.scan(table, row -> where.selects(row.values)).stream()
                            .map(row -> writes.update(table, row, set, row.values))
                            .toList());
        }
    }

    record Deleting(String table, Truth where, boolean returning) implements RowStep {
        @Override
        public String sql() {
            return "DELETE FROM " + table + where.where() + (returning ? " RETURNING *" : "");
        }

        @Override
        public void apply(Writes writes) {
            writes.finish(
                    table,
                    writes.scan(table, row -> where.selects(row.values)).stream()
                            .map(row -> writes.delete(table, row))
                            .toList());
        }
    }

    /**
     * MERGE from the table itself, which its expressions call s. A matched row is deleted if {@code
     * doomed} holds and updated if not, and an unmatched one is inserted as {@code row}.
     */
    record Merging(String table, Truth on, Truth doomed, Map<Integer, Term> set, List<Term> row)
            implements RowStep {
        @Override
        public String sql() {
            return "MERGE INTO %s USING %s s ON %s WHEN MATCHED AND %s THEN DELETE WHEN MATCHED THEN UPDATE SET %s WHEN NOT MATCHED THEN INSERT VALUES (%s)"
                    .formatted(
                            table,
                            table,
                            on.sql(),
                            doomed.sql(),
                            assignments(set),
                            row.stream().map(Term::sql).collect(Collectors.joining(", ")));
        }

        @Override
        public void apply(Writes writes) {
            ModelTable shape = writes.world.table(table);
            List<ModelRow> targets = writes.scan(table, any -> true);
            List<Rewrite> changes = new ArrayList<>();
            for (ModelRow given : writes.scan(table, any -> true)) {
                List<ModelRow> matched =
                        targets.stream()
                                .filter(target -> on.selects(target.beside(given)))
                                .toList();
                if (matched.isEmpty()) {
                    changes.add(
                            writes.insert(
                                    table,
                                    writes.form(
                                            table,
                                            row.stream()
                                                    .map(term -> shape.valueOf(term, given.values))
                                                    .toList())));
                }
                for (ModelRow target : matched) {
                    writes.require(writes.world.rows(table).contains(target), "21000");
                    changes.add(
                            doomed.selects(target.beside(given))
                                    ? writes.delete(table, target)
                                    : writes.update(table, target, set, target.beside(given)));
                }
            }
            writes.finish(table, changes);
        }
    }

    record Truncating(List<String> tables, boolean cascade) implements RowStep {
        @Override
        public String sql() {
            return "TRUNCATE " + String.join(", ", tables) + (cascade ? " CASCADE" : "");
        }

        @Override
        public void apply(Writes writes) {
            List<String> emptied = new ArrayList<>(tables);
            for (int i = 0; i < emptied.size(); i++) {
                SchemaStep.requireIdle(emptied.get(i), writes);
                writes.world.rows(emptied.get(i)).clear();
                for (ModelConstraint reference : writes.world.referencesTo(emptied.get(i))) {
                    if (!emptied.contains(reference.table())) {
                        writes.require(cascade, "0A000");
                        emptied.add(reference.table());
                    }
                }
            }
        }
    }
}
